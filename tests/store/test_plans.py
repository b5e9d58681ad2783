"""PostgreSQL's statistics lag behind an exam. No statement of a student's may then read on."""

import pytest
from sqlalchemy import text

from grader.store.pipeline import Pipeline

CLASS_SIZE = 40
ROWS_READ = "SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class WHERE oid >= 16384"
MANY_MORE_ATTEMPTS = """
WITH added AS (
    INSERT INTO submissions (instance_id, attempt, source, answered_at, answers)
    SELECT (SELECT max(id) FROM instances), number, 'page', now(), '{}'
    FROM generate_series(2, 3000) AS number RETURNING id, instance_id
)
INSERT INTO grades (instance_id, submission_id, kind, score, created_at, reason, parts)
SELECT instance_id, id, 'marked', 0, now(), '', repeat(' ', 1000) || '{}' FROM added
"""


@pytest.mark.parametrize("backend", ["postgresql"])
@pytest.mark.parametrize("analysed_with", [None, 10])
def test_a_students_requests_read_no_more_rows_as_the_class_grows(
    analysed_with, monkeypatch, classroom, client_for, database
):
    run, reads = Pipeline.run, []

    def counted(pipeline, calls):
        """A statement that only reads is run once more, in a transaction of its own."""
        connection = pipeline._connection
        for call in calls:
            if measuring and call[0].sql.startswith("SELECT"):
                with connection.transaction():
                    [before] = connection.execute(ROWS_READ).fetchone()
                    list(run(pipeline, [call]))
                    [after] = connection.execute(ROWS_READ).fetchone()
                reads.append((after - before, call[0].sql))
        return run(pipeline, calls)

    def begin(member):
        client = client_for(member.user)
        client.post(f"{path}/start")
        client.post(f"{path}/problems/1", data={"answer.L": "1 2 3"})
        return client

    def finish(client):
        for page in ("/problems/1", "/hand-in"):
            assert client.get(path + page).status_code == 200
        assert "Handed in" in client.post(f"{path}/hand-in", follow_redirects=True).text

    def run_sql(statement):
        with database.write() as session:
            session.execute(text(statement))

    measuring, path = False, f"/sets/{classroom.publish('exam').id}"
    monkeypatch.setattr(Pipeline, "run", counted)
    database.close()  # connections take their runner when they are made
    first, second = (begin(classroom.enrol()) for _ in range(2))
    for number in range(CLASS_SIZE):
        if number == analysed_with:
            run_sql("ANALYZE")
        finish(begin(classroom.enrol()))
    run_sql(MANY_MORE_ATTEMPTS)
    measuring = True
    finish(first)  # by plans made while the tables were small
    database.close()
    finish(second)  # and by plans made now
    rows, statement = max(reads)
    assert 0 < rows < CLASS_SIZE / 2, statement
