"""Ending a sitting: the last readable answer to each part is graded, browser or no browser."""

import logging
from datetime import datetime, timedelta

from sqlalchemy import bindparam, or_, select, update

from grader.courses.grades.reporting import mark_due
from grader.courses.taking.attempts import queue_attempt
from grader.courses.taking.schedule import schedule_for
from grader.courses.taking.sittings import Work, members_work
from grader.courses.taking.standings import newest_standings
from grader.store.database import UNAVAILABLE, Database
from grader.store.prepared import Prepared
from grader.store.reading import lookups
from grader.store.sets import ProblemSet
from grader.store.work import FinishedBy, Sitting

log = logging.getLogger(__name__)

_FINISH_IF_UNTOUCHED = Prepared(
    update(Sitting).where(
        Sitting.id == bindparam("sitting"),
        Sitting.saves == bindparam("saves_seen"),
        Sitting.finished_at.is_(None),
    )
)


class _Overtaken(Exception):
    """The sitting changed while its drafts were being marked."""


def finish(database: Database, work: Work, by: FinishedBy, now: datetime) -> None:
    """Grade what is typed and not submitted, and end the sitting. A second call does nothing."""
    work.started_sitting()
    while work.sitting and not work.sitting.finished_at:
        if by == "clock" and not _has_expired(work, now):  # time was added while we marked
            return
        try:
            _finish_as_seen(database, work, by, now)
            return
        except _Overtaken:
            work = _afresh(database, work)


def settle(database: Database, work: Work, now: datetime) -> Work:
    """Close a sitting whose time has run out, without waiting for the job worker."""
    if not _has_expired(work, now):
        return work
    finish(database, work, "clock", now)
    return _afresh(database, work)


def close_expired(database: Database, now: datetime) -> int:
    """Close every sitting whose time has run out, and return how many."""
    unfinished = Sitting.started_at.is_not(None) & Sitting.finished_at.is_(None)
    in_use = select(ProblemSet.time_limit_minutes).join(Sitting).where(unfinished).distinct()
    with database.read() as session:
        limits = session.scalars(in_use).all()
    # Only these can have run out. Their schedules, with any extra time, say which have.
    ends = or_(
        *(
            (ProblemSet.time_limit_minutes == minutes)
            & (Sitting.started_at < now - timedelta(minutes=minutes))
            for minutes in filter(None, limits)
        ),
        ProblemSet.due_at < now,
        ProblemSet.closes_at < now,
        ProblemSet.released_at < now,
        Sitting.due_at < now,
        Sitting.closes_at < now,
    )
    with database.read() as session:
        running = session.execute(select(ProblemSet, Sitting).join(Sitting).where(unfinished, ends))
        expired = [
            one for its_set, one in running if schedule_for(its_set, one).phase(now) == "over"
        ]
    return sum(_close_if_expired(database, sitting, now) for sitting in expired)


def _close_if_expired(database: Database, sitting: Sitting, now: datetime) -> bool:
    try:
        with database.read() as session:
            work = members_work(session, sitting.set_id, sitting.member_id)
        return settle(database, work, now) is not work
    except UNAVAILABLE:
        raise
    except Exception:
        # It stays open and is tried again: our fault must not become the student's zero.
        log.exception("could not close sitting %s", sitting.id)
        return False


def _has_expired(work: Work, now: datetime) -> bool:
    schedule = work.schedule
    return bool(schedule.started_at) and not schedule.finished_at and work.phase(now) == "over"


def _afresh(database: Database, work: Work) -> Work:
    with database.read() as session:
        return members_work(session, work.problem_set.id, work.member.id)


def _finish_as_seen(database: Database, work: Work, by: FinishedBy, now: datetime) -> None:
    """Mark first, so as to hold no lock meanwhile."""
    seen, rules = work.started_sitting(), work.problem_set
    with database.read() as session:
        standings = newest_standings(lookups(session), seen.id)
    found = (each.unsubmitted(rules) for each in standings)
    marked = [(each, each.task.grade(each.answers)) for each in found if each]
    ending = {"sitting": seen.id, "saves_seen": seen.saves, "finished_at": now, "finished_by": by}
    with database.transaction() as connection:
        finishing = _FINISH_IF_UNTOUCHED.queue(connection, ending, if_nothing_changes=_Overtaken())
        # Asking for the outcome takes the lock, so the times that we then read are final.
        if by == "clock" and finishing.outcome and not _has_expired(_afresh(database, work), now):
            raise _Overtaken
        ungraded = [
            queue_attempt(
                connection,
                each.task,
                each.answers,
                marks,
                source="draft",
                answered_at=each.answered_at,
                limit=rules.attempt_limit,
            )
            for each, marks in marked
        ]
        for add_grade in ungraded:
            add_grade()
        if work.is_reported:
            mark_due(connection, [seen.id], now)
