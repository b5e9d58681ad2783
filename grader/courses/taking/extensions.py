"""More time: for one student or for all, beforehand or while the clock runs."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from grader.courses import audit
from grader.courses.errors import Conflict, Refused
from grader.courses.grades.reporting import mark_due, mark_set_due
from grader.courses.setting.rules import MOST_MINUTES, check_order
from grader.courses.taking.schedule import schedule_for
from grader.courses.taking.sittings import Work, ensure_sitting
from grader.store.sets import ProblemSet
from grader.store.work import Sitting


@dataclass(frozen=True)
class PersonalTimes:
    """Dates left out are the set's. Extra minutes move the time limit and every deadline."""

    extra_minutes: int = 0
    opens_at: datetime | None = None
    due_at: datetime | None = None
    closes_at: datetime | None = None


def set_personal_times(
    session: Session, work: Work, times: PersonalTimes, author_id: int | None, now: datetime
) -> None:
    _checked_minutes(times.extra_minutes)
    check_order(times.opens_at, times.due_at, times.closes_at)
    sitting = ensure_sitting(session, work)
    for name, value in asdict(times).items():
        setattr(sitting, name, value)
    schedule = schedule_for(work.problem_set, sitting)
    if schedule.opens_at and schedule.closes_at and schedule.closes_at <= schedule.opens_at:
        raise Refused("The set would close for this student before it opens. Move its end too.")
    dates = [
        f", {k[:-3]} {v:%Y-%m-%d %H:%M %Z}"
        for k, v in asdict(times).items()
        if isinstance(v, datetime)
    ]
    change = f"Set {times.extra_minutes} extra minutes{''.join(dates)}"
    _after_change(session, work, sitting, change, author_id, now)


def add_time(
    session: Session, work: Work, minutes: int, author_id: int | None, now: datetime
) -> None:
    sitting = ensure_sitting(session, work)
    session.refresh(sitting, with_for_update=True)
    sitting.extra_minutes = _checked_minutes(sitting.extra_minutes + minutes)
    _after_change(session, work, sitting, f"Added {minutes} minutes", author_id, now)


def add_time_for_all(
    session: Session, problem_set: ProblemSet, minutes: int, author_id: int | None, now: datetime
) -> None:
    session.refresh(problem_set, with_for_update=True)
    problem_set.extra_minutes = _checked_minutes(problem_set.extra_minutes + minutes)
    reopen_where_time_remains(session, problem_set, now)
    mark_set_due(session, problem_set, now)
    change = f"Added {minutes} minutes for everyone in “{problem_set.title}”"
    audit.record(session, problem_set.course_id, author_id, change)


def take_back_time_for_all(
    session: Session, problem_set: ProblemSet, author_id: int | None, now: datetime
) -> None:
    """Undo every `add_time_for_all`. Each student's own extra time stays."""
    session.refresh(problem_set, with_for_update=True)
    if minutes := problem_set.extra_minutes:
        problem_set.extra_minutes = 0
        mark_set_due(session, problem_set, now)
        change = f"Took back everyone's {minutes} extra minutes in “{problem_set.title}”"
        audit.record(session, problem_set.course_id, author_id, change)


def reopen(session: Session, work: Work, author_id: int | None, now: datetime) -> None:
    """Undo a handing in that the student didn't mean."""
    sitting = ensure_sitting(session, work)
    if not _has_time_left(work.problem_set, sitting, now):
        raise Conflict("This student's time has run out. Add time first.")
    sitting.finished_at = sitting.finished_by = None
    _after_change(session, work, sitting, "Reopened the work", author_id, now)


def reopen_where_time_remains(session: Session, problem_set: ProblemSet, now: datetime) -> None:
    """Let those whom the clock stopped go on, now that their deadline has moved."""
    stopped = select(Sitting).where(
        Sitting.set_id == problem_set.id, Sitting.finished_by == "clock"
    )
    for sitting in session.scalars(stopped):
        _resume(problem_set, sitting, now)


def _resume(problem_set: ProblemSet, sitting: Sitting, now: datetime) -> None:
    if sitting.finished_by == "clock" and _has_time_left(problem_set, sitting, now):
        sitting.finished_at = sitting.finished_by = None


def _has_time_left(problem_set: ProblemSet, sitting: Sitting, now: datetime) -> bool:
    return replace(schedule_for(problem_set, sitting), finished_at=None).phase(now) != "over"


def _after_change(
    session: Session,
    work: Work,
    sitting: Sitting,
    change: str,
    author_id: int | None,
    now: datetime,
) -> None:
    _resume(work.problem_set, sitting, now)
    session.flush()
    if work.is_reported and sitting.started_at:
        mark_due(session.connection(), [sitting.id], now)
    description = f"{change} in “{work.problem_set.title}”"
    audit.record(session, work.course.id, author_id, description, member_id=work.member.id)


def _checked_minutes(minutes: int) -> int:
    if not 0 <= minutes <= MOST_MINUTES:
        raise Refused(f"Extra time is between 0 and {MOST_MINUTES} minutes in all.")
    return minutes
