"""PostgreSQL's statistics lag behind an exam. No statement of a student's may then read on."""

import pytest
from sqlalchemy import text

from grader.store.pipeline import Pipeline

CLASS_SIZE = 60
ROWS_READ = "SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class WHERE oid >= 16384"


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

    def sit_exam(member):
        client, path = client_for(member.user), f"/sets/{exam.id}"
        client.post(f"{path}/start")
        client.post(f"{path}/problems/1", data={"answer.L": "1 2 3"})
        for page in ("/problems/1", "/hand-in"):
            assert client.get(path + page).status_code == 200
        assert "Handed in" in client.post(f"{path}/hand-in", follow_redirects=True).text

    measuring = False
    monkeypatch.setattr(Pipeline, "run", counted)
    database.close()  # connections take their runner when they are made
    exam = classroom.publish("exam")
    for number in range(CLASS_SIZE):
        if number == analysed_with:
            with database.write() as session:
                session.execute(text("ANALYZE"))
        member, measuring = classroom.enrol(), number == CLASS_SIZE - 1
        sit_exam(member)
    rows, statement = max(reads)
    assert 0 < rows < CLASS_SIZE / 2, statement
