"""Ending a sitting: the last readable answer to each part is graded, browser or no browser.

A sitting that is over takes no more drafts, so they give the same grades whenever that is done.
The job worker does it within seconds, and whoever shows grades sooner calls `settle` first.
"""

import logging
import random
from dataclasses import replace
from datetime import datetime

from sqlalchemy import bindparam, update

from grader.courses.errors import NotFound
from grader.courses.grades.reporting import mark_due
from grader.courses.taking.attempts import queue_attempt
from grader.courses.taking.overdue import overdue_sittings
from grader.courses.taking.sittings import Work, members_work
from grader.courses.taking.standings import newest_standings
from grader.store.database import UNAVAILABLE, Database
from grader.store.prepared import Prepared
from grader.store.reading import lookups
from grader.store.work import FinishedBy, Sitting

log = logging.getLogger(__name__)

_SITTING = update(Sitting).where(Sitting.id == bindparam("sitting"))
_UNTOUCHED = _SITTING.where(Sitting.saves == bindparam("saves_seen"))
_FINISH = Prepared(_SITTING.where(Sitting.finished_at.is_(None)))
_FINISH_IF_UNTOUCHED = Prepared(_UNTOUCHED.where(Sitting.finished_at.is_(None)))
_TAKE_PENDING = Prepared(_UNTOUCHED.where(Sitting.finished_at.is_not(None), Sitting.drafts_pending))


class _Overtaken(Exception):
    """The sitting changed while its drafts were being marked."""


def finish(database: Database, work: Work, by: FinishedBy, now: datetime) -> None:
    """Grade what is typed and not submitted, and end the sitting. A second call does nothing."""
    work.started_sitting()
    while work.sitting and (not work.sitting.finished_at or work.sitting.drafts_pending):
        if by == "clock" and not work.awaits_grading(now):  # time was added while we marked
            return
        try:
            _finish_as_seen(database, work, by, now)
            return
        except _Overtaken:
            work = _afresh(database, work)


def hand_in_ungraded(database: Database, work: Work, now: datetime) -> None:
    """End the sitting, at a fraction of the cost of `finish`, and leave its drafts to `settle`."""
    ending = {"finished_at": now, "finished_by": "student", "drafts_pending": True}
    with database.transaction() as connection:
        _FINISH.queue(connection, {"sitting": work.started_sitting().id, **ending})


def settle(database: Database, work: Work, now: datetime) -> Work:
    """Grade the drafts of a sitting that is over, without waiting for the job worker."""
    if not work.awaits_grading(now):
        return work
    finish(database, work, "clock", now)
    # The set and the course stay the caller's, whose session can load what belongs to them.
    return replace(work, sitting=_afresh(database, work).sitting)


def settle_course(database: Database, course_id: int, now: datetime) -> list[Sitting]:
    """Settle all its sittings, and return those on which a fault of ours prevented that."""
    overdue = _overdue(database, now, course_id)
    return [sitting for sitting in overdue if not _try_to_settle(database, sitting, now)]


def close_expired(database: Database, now: datetime) -> int:
    """Settle the sittings of every course, and return how many that was."""
    return sum(_try_to_settle(database, sitting, now) for sitting in _overdue(database, now, None))


def _overdue(database: Database, now: datetime, course_id: int | None) -> list[Sitting]:
    with database.read() as session:
        sittings = overdue_sittings(session, now, course_id)
    random.shuffle(sittings)  # so that several processes share the work, and don't repeat it
    return sittings


def _try_to_settle(database: Database, sitting: Sitting, now: datetime) -> bool:
    try:
        with database.read() as session:
            work = members_work(session, sitting.set_id, sitting.member_id)
        finish(database, work, "clock", now)
    except NotFound:  # the student has just been erased
        return True
    except UNAVAILABLE:
        raise
    except Exception:
        # It is tried again: our fault must not become the student's zero.
        log.exception("could not close sitting %s", sitting.id)
        return False
    return True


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
    same = {"sitting": seen.id, "saves_seen": seen.saves, "drafts_pending": False}
    with database.transaction() as connection:
        if seen.finished_at:
            _TAKE_PENDING.queue(connection, same, if_nothing_changes=_Overtaken())
        else:
            ending = {**same, "finished_at": now, "finished_by": by}
            ended = _FINISH_IF_UNTOUCHED.queue(connection, ending, if_nothing_changes=_Overtaken())
            # Asking for the outcome takes the lock, so the times that we then read are final.
            if by == "clock" and ended.outcome and not _afresh(database, work).awaits_grading(now):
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
