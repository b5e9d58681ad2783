"""Grades as the gradebook counts them, with late penalties, regrades and overrides."""

from datetime import datetime
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from grader.api.paging import Page
from grader.api.routes.sets import SET
from grader.api.routes.students import Student, StudentSearch, shown_student, student_page
from grader.api.routing import route
from grader.courses.grades.results import Result, results_of
from grader.courses.setting.sets import find_set
from grader.courses.taking.closing import settle_course
from grader.courses.taking.disclosure import feedback_is_due
from grader.courses.taking.schedule import Phase
from grader.store.base import utc_now
from grader.web.context import database, reading


class GradeSearch(StudentSearch):
    unreleased: bool = Field(False, description="Also give points that students may not see yet.")


class ProblemGrade(TypedDict):
    position: int
    points: float
    out_of: float
    late_factor: Annotated[float, Field(description="The share that lateness left of the score.")]
    overridden: bool


class Grade(TypedDict):
    student: Student
    phase: Phase
    released: Annotated[bool, Field(description="The student may see this grade.")]
    points: Annotated[float | None, Field(description="Null if not started, withheld or pending.")]
    out_of: float
    problems: Annotated[list[ProblemGrade], Field(description="Those that have a mark.")]


@route("GET", f"{SET}/grades", "grades")
def list_grades(course_id: int, set_id: int, query: GradeSearch) -> Page[Grade]:
    """List each enrolled student's grade.

    An exam's points are held back until their release, so that a sync cannot show them early.
    """
    problem_set, now = find_set(reading(), course_id, set_id), utc_now()
    settle_course(database(), course_id, now)
    members, next_url = student_page(course_id, query)
    results = results_of(reading(), problem_set, members)
    return Page(items=[_shown(each, query.unreleased, now) for each in results], next=next_url)


def _shown(result: Result, unreleased_too: bool, now: datetime) -> Grade:
    work, score = result.work, result.score
    released = feedback_is_due(work, now)
    is_shown = result.has_mark and (released or unreleased_too) and not work.awaits_grading(now)
    problems = [
        ProblemGrade(
            position=position,
            points=round(problem.points, 9),
            out_of=problem.out_of,
            late_factor=problem.late_factor,
            overridden=problem.submission_id is None,
        )
        for position, problem in score.problems.items()
    ]
    return Grade(
        student=shown_student(work.member),
        phase=work.phase(now),
        released=released,
        points=score.points if is_shown else None,
        out_of=work.problem_set.total_points,
        problems=problems if is_shown else [],
    )
