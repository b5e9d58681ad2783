"""What a student may be shown, and when."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from grader.courses.taking.attempts import Attempt, spent
from grader.courses.taking.schedule import Schedule, schedule_for
from grader.courses.taking.sittings import Work
from grader.courses.taking.tasks import Task
from grader.store.database import Database
from grader.store.people import Member
from grader.store.sets import ProblemSet
from grader.store.work import IssuedInstance, Sitting


def feedback_is_due(work: Work | None, now: datetime) -> bool:
    """Verdicts, scores and pictures, to the student or to the LMS. `work` is none outside a set."""
    if work is None or work.problem_set.feedback == "immediate":
        return True
    return not marks_are_withheld(work) and work.phase(now) == "over"


def marks_are_withheld(work: Work) -> bool:
    """Even once the sitting is over."""
    rules = work.problem_set
    return rules.feedback == "on_release" and not rules.released_at and not work.member.is_staff


def solution_is_due(
    session: Session, work: Work | None, attempts: Sequence[Attempt], now: datetime
) -> bool:
    """The reference answers, the worked solution, and pictures of the reference gain."""
    if work is None:
        return bool(attempts)
    rules = work.problem_set
    over = work.phase(now) == "over"
    if rules.solutions == "never" or not feedback_is_due(work, now):
        return False
    if rules.solutions == "immediate":
        solved = any(attempt.score == 1 for attempt in attempts)
        return over or solved or spent(attempts) >= (rules.attempt_limit or 1)
    if work.member.is_staff:
        return over
    if rules.solutions == "on_release" and rules.released_at is None:
        return False
    return over and everyone_is_done(session, rules, now)


def note_solution_seen(database: Database, work: Work, task: Task, now: datetime) -> None:
    """Staff need to know, should this student get more time or more attempts afterwards."""
    if work.problem_set.solutions == "immediate" and work.problem_set.attempt_limit is None:
        return
    unseen = (IssuedInstance.id == task.id, IssuedInstance.solution_seen_at.is_(None))
    with database.write() as session:
        session.execute(update(IssuedInstance).where(*unseen).values(solution_seen_at=now))


def everyone_is_done(session: Session, problem_set: ProblemSet, now: datetime) -> bool:
    """Has the last deadline passed, counting each student's extra time and own dates?"""
    if not _has_passed(schedule_for(problem_set, None), now):
        return False
    may_end_later = (
        Sitting.finished_at.is_(None)
        | (Sitting.extra_minutes > 0)
        | Sitting.due_at.is_not(None)
        | Sitting.closes_at.is_not(None)
    )
    sittings = session.scalars(
        select(Sitting)
        .join(Member)
        .where(Sitting.set_id == problem_set.id, may_end_later)
        .where(Member.role == "student", Member.active)
    )
    return all(_has_passed(schedule_for(problem_set, sitting), now) for sitting in sittings)


def _has_passed(schedule: Schedule, now: datetime) -> bool:
    return schedule.phase(now) == "over" and (schedule.closes_at or now) <= now
