"""One student's work on one set. The set's rules hold as they do on the student's own pages."""

from contextlib import suppress
from datetime import datetime

from flask import g, url_for

from grader.api.answering import NewSubmission, submissions, submitted
from grader.api.authentication import grant
from grader.api.errors import blaming
from grader.api.paging import Page, Paging
from grader.api.replies import Solution, Submission, shown_solution
from grader.api.routes.sets import SET
from grader.api.routing import route
from grader.api.sitting_models import (
    PersonalTimes,
    SignInLink,
    Sitting,
    Start,
    StudentInstance,
    shown_sitting,
    shown_task,
)
from grader.courses.errors import Closed, Conflict, NotFound
from grader.courses.people.sign_in_codes import SET_LINK_LIFETIME, set_link_token
from grader.courses.taking import closing, extensions, issuing, sittings
from grader.courses.taking.attempts import attempts_of
from grader.courses.taking.disclosure import solution_is_due
from grader.courses.taking.sittings import Work
from grader.courses.taking.tasks import Task
from grader.store.base import utc_now
from grader.store.reading import lookups
from grader.web.context import database, reading
from grader.web.student.sets import ends_with_handing_in

WORK = f"{SET}/students/<int:member_id>"
TASK = f"{WORK}/instances/<instance_id>"
_CONFLICT = (409,)


@route("GET", WORK, "students:work", refusals=_CONFLICT)
def get_sitting(course_id: int, set_id: int, member_id: int) -> Sitting:
    """See where a student stands."""
    now = utc_now()
    return shown_sitting(_settled(set_id, member_id, now), now)


@route("POST", f"{WORK}/start", "students:work", refusals=_CONFLICT)
def start_sitting(course_id: int, set_id: int, member_id: int, body: Start) -> Sitting:
    """Start the set, and its clock if it has one.

    Starting again changes nothing. Wrong access codes are throttled.
    """
    now = utc_now()
    with blaming("access_code"):
        work = sittings.start(database(), _settled(set_id, member_id, now), now, body.access_code)
    return shown_sitting(work, now)


@route("GET", f"{WORK}/instances", "students:work", refusals=_CONFLICT)
def list_student_instances(
    course_id: int, set_id: int, member_id: int, query: Paging
) -> Page[StudentInstance]:
    """List the student's problems, once they have started."""
    tasks = issuing.current_tasks(database(), _published(set_id, member_id))
    return query.page_of(tasks, lambda task: task.position, shown_task)


@route("POST", f"{TASK}/submissions", "students:work", 201, refusals=_CONFLICT, idempotent=True)
def submit_for_student(
    course_id: int, set_id: int, member_id: int, instance_id: str, body: NewSubmission
) -> Submission:
    """Submit the student's answers.

    Answers that are all blank, or that hold an unreadable part, get a 422 and spend no attempt.
    """
    work = _published(set_id, member_id)
    return submitted(work, _task(work, instance_id), body, utc_now())


@route("GET", f"{TASK}/submissions", "students:work", refusals=_CONFLICT)
def list_student_submissions(
    course_id: int, set_id: int, member_id: int, instance_id: str, query: Paging
) -> Page[Submission]:
    """List the student's submissions, oldest first."""
    now = utc_now()
    work = _settled(set_id, member_id, now)
    return submissions(work, _task(work, instance_id), query, now)


@route("GET", f"{TASK}/solution", "solutions", refusals=_CONFLICT)
def get_student_solution(course_id: int, set_id: int, member_id: int, instance_id: str) -> Solution:
    """Read the worked solution, once the set would show it to the student."""
    now = utc_now()
    work = _settled(set_id, member_id, now)
    task = _task(work, instance_id)
    if not solution_is_due(reading(), work, attempts_of(lookups(reading()), task), now):
        raise Conflict("The set's rules do not show this student the solution now.")
    return shown_solution(task)


@route("POST", f"{TASK}/another", "students:work", 201, refusals=(409, 422))
def draw_another(course_id: int, set_id: int, member_id: int, instance_id: str) -> StudentInstance:
    """Replace an instance with a new one, where the set allows it."""
    work = _published(set_id, member_id)
    task = _task(work, instance_id)
    issuing.another_instance(database(), work, task, utc_now())
    return shown_task(issuing.task_at(issuing.current_tasks(database(), work), task.position))


@route("POST", f"{WORK}/hand-in", "students:work", refusals=_CONFLICT)
def hand_in(course_id: int, set_id: int, member_id: int) -> Sitting:
    """Hand in an exam or a timed set.

    Handing in again changes nothing.
    """
    now = utc_now()
    work = _settled(set_id, member_id, now)
    if not ends_with_handing_in(work):
        raise Conflict("This set is not handed in: it stays open until it closes.")
    closing.finish(database(), work, "student", now)
    reading().expunge_all()
    return shown_sitting(_work(set_id, member_id), now)


@route("PUT", f"{WORK}/times", "courses:write")
def set_personal_times(course_id: int, set_id: int, member_id: int, body: PersonalTimes) -> Sitting:
    """Give a student extra minutes, or dates of their own.

    These replace any that the student had.
    """
    now, work = utc_now(), _work(set_id, member_id)
    times = extensions.PersonalTimes(**body.given())
    with blaming("body"), database().write() as session:
        extensions.set_personal_times(session, work, times, grant().creator_id, now)
        return shown_sitting(sittings.members_work(session, set_id, member_id), now)


@route("POST", f"{WORK}/sign-in-link", "students:sign-in", 201, refusals=(409, 422))
def create_sign_in_link(course_id: int, set_id: int, member_id: int) -> SignInLink:
    """Make a URL that signs the student in and opens the set.

    It works once, within ten minutes.
    """
    now, work = utc_now(), _published(set_id, member_id)
    with database().write() as session:
        token = set_link_token(session, work.member, set_id, now)
    url = url_for("accounts.link", token=token, _external=True)
    return SignInLink(url=url, expires_at=now + SET_LINK_LIFETIME)


def _work(set_id: int, member_id: int) -> Work:
    with suppress(NotFound):
        work = sittings.members_work(reading(), set_id, member_id)
        if work.course.id == g.course.id and work.member.active and not work.member.is_staff:
            return work
    raise NotFound("This course has no such set, or no such student.")


def _published(set_id: int, member_id: int) -> Work:
    if not (work := _work(set_id, member_id)).is_visible:
        raise Closed("This set is not published.")
    return work


def _settled(set_id: int, member_id: int, now: datetime) -> Work:
    return closing.settle(database(), _published(set_id, member_id), now)


def _task(work: Work, instance_id: str) -> Task:
    for task in issuing.current_tasks(database(), work):
        if task.public_id == instance_id:
            return task
    raise NotFound("The student has no such instance in this set, or it has been replaced.")
