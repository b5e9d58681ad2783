"""Finds the sittings that have ended and whose drafts are still to be graded."""

from datetime import datetime, timedelta

from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from grader.courses.taking.schedule import schedule_for
from grader.store.sets import ProblemSet
from grader.store.work import Sitting

_UNGRADED = Sitting.started_at.is_not(None) & (
    Sitting.finished_at.is_(None) | Sitting.drafts_pending
)
_EARLIEST_CLOSE = func.coalesce(
    Sitting.closes_at,
    ProblemSet.closes_at,
    Sitting.due_at,
    ProblemSet.due_at,
    ProblemSet.released_at,
)


def overdue_sittings(session: Session, now: datetime, course_id: int | None) -> list[Sitting]:
    """Those of one course, or of all."""
    chosen = _UNGRADED if course_id is None else _UNGRADED & (ProblemSet.course_id == course_id)
    in_use = select(ProblemSet.time_limit_minutes).join(Sitting).where(chosen).distinct()
    if not (limits := session.scalars(in_use).all()):
        return []
    # Only these can have ended. Their schedules, with any extra time, say which have.
    ends = or_(
        Sitting.finished_at.is_not(None),
        now > _EARLIEST_CLOSE,
        *(
            (ProblemSet.time_limit_minutes == minutes)
            & (Sitting.started_at < now - timedelta(minutes=minutes))
            for minutes in filter(None, limits)
        ),
    )
    found = session.execute(select(ProblemSet, Sitting).join(Sitting).where(chosen, ends))
    return [one for its_set, one in found if schedule_for(its_set, one).phase(now) == "over"]
