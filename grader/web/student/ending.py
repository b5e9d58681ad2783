"""The end of a sitting. While requests queue up, grading that nobody is waiting for is put off."""

from datetime import datetime

from flask import request

from grader.courses.taking import closing
from grader.courses.taking.disclosure import marks_are_withheld
from grader.courses.taking.sittings import Work
from grader.web.context import database
from grader.web.messages import SECONDS_QUEUED

LONG_QUEUE_SECONDS = 0.02


def hand_in(work: Work, now: datetime) -> None:
    if _grading_can_wait(work):
        closing.hand_in_ungraded(database(), work, now)
    else:
        closing.finish(database(), work, "student", now)


def settle_unless_busy(work: Work, now: datetime) -> Work:
    """For a reply that shows no attempts, and no marks while they are withheld."""
    return work if _grading_can_wait(work) else closing.settle(database(), work, now)


def _grading_can_wait(work: Work) -> bool:
    return marks_are_withheld(work) and request.environ.get(SECONDS_QUEUED, 0) > LONG_QUEUE_SECONDS
