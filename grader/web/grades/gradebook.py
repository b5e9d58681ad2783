"""The tables of marks: for a course, for a set, and for one student."""

from flask import render_template
from flask.typing import ResponseReturnValue

from grader.courses.grades import gradebook as book
from grader.courses.grades.records import AuditTrail
from grader.courses.grades.results import results_of
from grader.courses.people.enrolment import find_student
from grader.courses.taking.invigilation import state_of
from grader.store.base import utc_now
from grader.web.access import course_staff
from grader.web.context import reading
from grader.web.grades.routes import (
    PAGE_SIZE,
    SET,
    SPREADSHEET,
    blueprint,
    searched_students,
    spreadsheet,
)
from grader.web.teaching.changes import shown_set
from grader.web.teaching.paging import page_of

blueprint.add_app_template_filter(state_of, "work_state")


@blueprint.get("/gradebook")
@course_staff
def gradebook(course_id: int) -> ResponseReturnValue:
    sets, page = book.graded_sets(reading(), course_id), page_of(searched_students(), PAGE_SIZE)
    return render_template(
        "grades/gradebook.html",
        sets=sets,
        possible=book.possible_total(sets),
        page=page,
        lines=book.lines_of(reading(), sets, page.items),
    )


@blueprint.get(f"/gradebook.{SPREADSHEET}")
@course_staff
def export_gradebook(course_id: int, suffix: str) -> ResponseReturnValue:
    return spreadsheet("Gradebook", suffix, book.course_table(reading(), course_id, utc_now()))


@blueprint.get(f"{SET}/results")
@course_staff
def results(course_id: int, set_id: int) -> ResponseReturnValue:
    problem_set, page = shown_set(set_id), page_of(searched_students(), PAGE_SIZE)
    return render_template(
        "grades/results.html",
        problem_set=problem_set,
        page=page,
        results=results_of(reading(), problem_set, page.items),
        now=utc_now(),
    )


@blueprint.get(f"{SET}/results.{SPREADSHEET}")
@course_staff
def export_results(course_id: int, set_id: int, suffix: str) -> ResponseReturnValue:
    problem_set = shown_set(set_id)
    rows = book.set_table(reading(), problem_set, utc_now())
    return spreadsheet(f"{problem_set.title} results", suffix, rows)


@blueprint.get("/grades/<int:member_id>")
@course_staff
def student(course_id: int, member_id: int) -> ResponseReturnValue:
    member = find_student(reading(), course_id, member_id)
    sets = book.graded_sets(reading(), course_id)
    return render_template(
        "grades/student.html",
        line=book.lines_of(reading(), sets, [member])[0],
        possible=book.possible_total(sets),
        trail=page_of(AuditTrail(reading(), course_id, member_id), PAGE_SIZE),
        now=utc_now(),
    )


@blueprint.get("/audit")
@course_staff
def audit(course_id: int) -> ResponseReturnValue:
    trail = page_of(AuditTrail(reading(), course_id), PAGE_SIZE)
    return render_template("grades/audit.html", trail=trail)
