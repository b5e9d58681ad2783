from datetime import UTC, datetime

import pytest
from sqlalchemy import bindparam, event, insert, select, update
from sqlalchemy.exc import IntegrityError

from grader.store.operation import Job, Secret
from grader.store.prepared import Prepared, PreparedModels
from grader.store.sets import ProblemSet
from grader.store.work import Sitting
from tests.support.databases import both_databases

pytestmark = both_databases


def test_values_and_defaults_are_converted_as_sqlalchemy_does(database):
    lease = datetime(2031, 2, 3, 4, 5, 6, 7, UTC)
    given = {"kind": "100% \x00", "arguments": {"L": "\ud800"}, "leased_until": lease}
    columns = select(
        Job.kind, Job.arguments, Job.leased_until, Job.state, Job.result, Job.tries + 1
    )
    with database.write() as session:
        connection = session.connection()
        [job_id] = Prepared(insert(Job).returning(Job.id)).first(connection, given)
        connection.execute(insert(Job), given)
        ours, theirs = connection.execute(columns.order_by(Job.id)).all()
        find = Prepared(columns.where(Job.id == bindparam("job")))
        assert find.rows(connection, {"job": job_id}) == [list(ours)] == [list(theirs)]
        assert find.first(connection, {"job": 0}) is None


def test_an_update_sets_the_columns_named_and_listeners_hear_of_it(database):
    heard = []
    event.listen(database.engine, "before_cursor_execute", lambda *call: heard.append(call[2]))
    change = Prepared(update(Job).where(Job.kind == bindparam("of")))
    with database.write() as session:
        connection = session.connection()
        connection.execute(insert(Job), {"kind": "sample", "arguments": {}})
        assert change.change(connection, {"of": "sample", "done": 3}) == 1
        assert change.change(connection, {"of": "sample", "total": 4}) == 1
        assert change.change(connection, {"of": "other", "total": 5}) == 0
        assert connection.execute(select(Job.done, Job.total)).one() == (3, 4)
    assert sum(statement.startswith("UPDATE") for statement in heard) == 3


def test_the_drivers_errors_arrive_as_sqlalchemys_and_undo_the_transaction(database):
    add = Prepared(insert(Secret))
    with pytest.raises(IntegrityError), database.write() as session:
        for _ in range(2):
            add.change(session.connection(), {"name": "twice", "value": ""})
    with database.read() as session:
        assert session.get(Secret, "twice") is None


def test_models_come_back_as_the_orm_loads_them_and_can_follow_relationships(classroom):
    problem_set = classroom.publish("exam")
    query = select(ProblemSet, Sitting).outerjoin(Sitting).where(ProblemSet.id == bindparam("set"))
    with classroom.database.read() as session:
        ours, sitting = PreparedModels(query).first(session, {"set": problem_set.id})
        assert not session.in_transaction()
        assert (sitting, ours.total_points, ours.course.title) == (None, 10, "Sample course")
        for name in ProblemSet.__table__.columns.keys():  # noqa: SIM118
            assert getattr(ours, name) == getattr(problem_set, name), name
        assert PreparedModels(query).first(session, {"set": 0}) is None
    assert classroom.database.engine.pool.checkedout() == 0
