"""Staff see no grade before the last answers of those who have finished are counted in."""

from flask import g, request

from grader.courses.taking.closing import settle_course
from grader.store.base import utc_now
from grader.web.context import database
from grader.web.grades.routes import blueprint, students_by_id

# These refresh themselves as an exam ends, and show no grades of the moment.
_WITHOUT_GRADES = ("grades.monitor", "grades.job", "grades.job_file")


@blueprint.before_request
def settle_first() -> None:
    if request.endpoint in _WITHOUT_GRADES:
        return
    if faulty := settle_course(database(), g.course.id, utc_now()):
        members = students_by_id()
        g.ungraded_names = sorted({members[sitting.member_id].name for sitting in faulty})
