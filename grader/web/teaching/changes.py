"""The transactions in which staff change a set or a roster.

Each queues the drawing of whatever instances the class then lacks, so that none is drawn as an
exam starts.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import g, redirect, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import Session

from grader.courses.setting.sets import find_set, sets_of
from grader.courses.taking.closing import settle_course
from grader.jobs.issuing import issue_set
from grader.store.base import utc_now
from grader.store.sets import ProblemSet
from grader.web.context import database, reading


def shown_set(set_id: int) -> ProblemSet:
    return find_set(reading(), g.course.id, set_id)


@contextmanager
def changing_set(set_id: int) -> Iterator[tuple[Session, ProblemSet]]:
    with database().write() as session:
        problem_set = find_set(session, g.course.id, set_id)
        before = (problem_set.published_at, problem_set.edition)
        yield session, problem_set
        if problem_set.published_at and before != (problem_set.published_at, problem_set.edition):
            _queue_drawing(session, problem_set)


@contextmanager
def changing_rules(set_id: int) -> Iterator[tuple[Session, ProblemSet]]:
    """Work that is over is graded by the rules under which it ended."""
    settle_course(database(), g.course.id, utc_now())
    with changing_set(set_id) as opened:
        yield opened


def queue_drawing_for_newcomers(session: Session, course_id: int, author_id: int | None) -> None:
    for problem_set in sets_of(session, course_id):
        if problem_set.published_at and not problem_set.released_at:
            _queue_drawing(session, problem_set, author_id)


def go_to(endpoint: str, **values: int | str) -> ResponseReturnValue:
    """Redirect to another page of this course."""
    return redirect(url_for(endpoint, course_id=g.course.id, **values))  # type: ignore[arg-type]


def _queue_drawing(session: Session, problem_set: ProblemSet, author_id: int | None = None) -> None:
    arguments = {"set_id": problem_set.id}
    issue_set.enqueue(session, arguments, course_id=problem_set.course_id, author_id=author_id)
