import pytest
from sqlalchemy import bindparam, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from grader.store.database import UNAVAILABLE
from grader.store.operation import Secret
from grader.store.pipeline import Pipeline
from grader.store.prepared import Prepared
from tests.support.databases import administer, both_databases

ADD = Prepared(insert(Secret))
CHANGE = Prepared(update(Secret).where(Secret.name == bindparam("of")))
FIND = Prepared(select(Secret.value).where(Secret.name == bindparam("of")))

on_postgres = pytest.mark.parametrize("backend", ["postgresql"])


def stored(database, name):
    with database.read() as session:
        return FIND.first(session.connection(), {"of": name})


@both_databases
def test_queued_statements_run_in_order_and_are_committed(database):
    with database.transaction() as connection:
        ADD.queue(connection, {"name": "a", "value": "first"})
        before = FIND.queue(connection, {"of": "a"})
        CHANGE.queue(connection, {"of": "a", "value": "zweite Größe ≤ 1"})
        assert connection.scalars(select(Secret.value).filter_by(name="a")).one() != "first"
        assert before.outcome.rows == [["first"]]
        ADD.queue(connection, {"name": "b", "value": "last"})
        assert stored(database, "a") is None
    assert (stored(database, "a"), stored(database, "b")) == (["zweite Größe ≤ 1"], ["last"])


@both_databases
def test_a_condition_that_fails_undoes_what_was_queued_after_it(database):
    with pytest.raises(LookupError), database.transaction() as connection:
        CHANGE.queue(connection, {"of": "none", "value": ""}, if_nothing_changes=LookupError())
        ADD.queue(connection, {"name": "a", "value": ""})
    assert stored(database, "a") is None


@both_databases
def test_the_first_failure_is_the_one_raised(database):
    with pytest.raises(LookupError), database.transaction() as connection:
        CHANGE.queue(connection, {"of": "none", "value": ""}, if_nothing_changes=LookupError())
        for _ in range(2):
            ADD.queue(connection, {"name": "twice", "value": ""})


@both_databases
def test_an_error_in_the_last_batch_commits_nothing_and_the_connection_works_on(database):
    for _ in range(8):
        with pytest.raises(IntegrityError), database.transaction() as connection:
            for name in ("a", "twice", "twice", "b"):
                ADD.queue(connection, {"name": name, "value": ""})
        assert stored(database, "a") is stored(database, "b") is None
    with database.transaction() as connection:
        ADD.queue(connection, {"name": "a", "value": "kept"})
    assert stored(database, "a") == ["kept"]


@both_databases
def test_prepared_statements_outlive_the_orms_rollbacks(database):
    for _ in range(10):
        with pytest.raises(ZeroDivisionError), database.write() as session:
            assert FIND.first(session.connection(), {"of": "a"}) is None
            session.scalar(select(func.count(Secret.name)))
            raise ZeroDivisionError


@on_postgres
def test_a_batch_larger_than_the_sockets_buffers_goes_through(database):
    text = "x" * 200_000
    with database.transaction() as connection:
        found = []
        for number in range(100):
            ADD.queue(connection, {"name": str(number), "value": text})
            found.append(FIND.queue(connection, {"of": str(number)}))
    assert all(each.outcome.rows == [[text]] for each in found)


@on_postgres
def test_a_connection_lost_before_the_commit_is_an_outage(database):
    name = database.engine.url.database
    with pytest.raises(UNAVAILABLE), database.transaction() as connection:
        ADD.change(connection, {"name": "a", "value": ""})
        administer(
            f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
        )
        ADD.queue(connection, {"name": "b", "value": ""})
    assert stored(database, "a") is None


@on_postgres
def test_an_answer_is_stored_in_two_round_trips(classroom, monkeypatch):
    trips, run = [], Pipeline.run

    def noting(pipeline, calls):
        trips.append([compiled.sql.split()[0] for compiled, _ in calls])
        return run(pipeline, calls)

    monkeypatch.setattr(Pipeline, "run", noting)
    classroom.answer(classroom.publish(), classroom.enrol())
    assert (trips[-2][0], trips[-1][-1]) == ("BEGIN", "COMMIT")
