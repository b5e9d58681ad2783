"""One student's work on one set, and overriding its points."""

from flask import flash, g, request
from flask.typing import ResponseReturnValue

from grader import exercises
from grader.courses.errors import Refused
from grader.courses.grades import overrides
from grader.courses.grades.records import task_records
from grader.courses.grades.scores import score_of
from grader.courses.people.enrolment import find_student
from grader.courses.taking.sittings import Work, members_work
from grader.store.base import utc_now
from grader.web.access import course_staff
from grader.web.accounts.forms import form_page, posted, posted_number, posted_whole, refusal_shown
from grader.web.context import database, reading
from grader.web.grades.routes import SET, blueprint
from grader.web.teaching.changes import go_to


def students_work(set_id: int, member_id: int) -> Work:
    """Both ids are checked against the course: the set's through the student's."""
    return members_work(reading(), set_id, find_student(reading(), g.course.id, member_id).id)


@blueprint.route(f"{SET}/results/<int:member_id>", methods=["GET", "POST"])
@course_staff
def work(course_id: int, set_id: int, member_id: int) -> ResponseReturnValue:
    now = utc_now()
    shown = students_work(set_id, member_id)
    if request.method == "POST":
        with refusal_shown():
            _override(shown)
            return go_to(".work", set_id=set_id, member_id=member_id)
    return form_page(
        "grades/work.html",
        work=shown,
        problem_set=shown.problem_set,
        score=score_of(reading(), shown),
        records=task_records(reading(), shown),
        overrides=overrides.standing_overrides(reading(), shown.sitting.id)
        if shown.sitting
        else {},
        statement_for=exercises.statement_for,
        worked_solution=exercises.worked_solution,
        now=now,
    )


def _override(work: Work) -> None:
    position, withdraw = posted_whole("position", "Problem") or 0, bool(posted("withdraw"))
    points = None if withdraw else posted_number("points", "Points")
    if points is None and not withdraw:
        raise Refused("Give the points.")
    comment = "" if withdraw else posted("comment")
    overrides.override(database(), work, position, points, comment, g.member.user_id, utc_now())
    outcome = "counts as marked again" if withdraw else f"now has {points:g} points"
    flash(f"Problem {position} {outcome}.", "success")
