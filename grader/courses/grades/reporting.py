"""Records that a total is due to the LMS. Call these in the transaction that changes it."""

from collections.abc import Iterable
from datetime import datetime

from sqlalchemy import Connection, Insert, select
from sqlalchemy.orm import Session

from grader.store.database import upsert
from grader.store.people import Member
from grader.store.prepared import Prepared
from grader.store.sets import ProblemSet
from grader.store.work import DueGrade, Sitting


def _due_again(connection: Connection) -> Insert:
    new = upsert(connection, DueGrade)
    again = {"version": DueGrade.version + 1, "changed_at": new.excluded.changed_at}
    return new.on_conflict_do_update(index_elements=["sitting_id"], set_=again)


_DUE = Prepared(_due_again)


def mark_due(connection: Connection, sitting_ids: Iterable[int], now: datetime) -> None:
    # Sorted, so that two transactions lock the rows in the same order.
    rows = [{"sitting_id": id, "version": 1, "changed_at": now} for id in sorted(set(sitting_ids))]
    if len(rows) == 1:
        _DUE.queue(connection, rows[0])
    elif rows:
        connection.execute(_due_again(connection), rows)


def mark_set_due(session: Session, problem_set: ProblemSet, now: datetime) -> None:
    """Every student who has started; after release, those who never did as well, as zeros."""
    if not problem_set.reports_grades:
        return
    enrolled = (Member.course_id == problem_set.course_id, Member.role == "student", Member.active)
    sittings = select(Sitting.id).join(Member).where(Sitting.set_id == problem_set.id, *enrolled)
    if problem_set.released_at is None:
        sittings = sittings.where(Sitting.started_at.is_not(None))
    elif member_ids := session.scalars(select(Member.id).where(*enrolled)).all():
        rows = [{"set_id": problem_set.id, "member_id": member_id} for member_id in member_ids]
        session.execute(upsert(session, Sitting).on_conflict_do_nothing(), rows)
    mark_due(session.connection(), session.scalars(sittings), now)
