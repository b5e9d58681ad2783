"""A course's sets, and one set from its start to its results."""

from datetime import datetime

from flask import flash, g, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue

from grader.courses.errors import Refused
from grader.courses.grades.scores import SittingScore, score_of
from grader.courses.setting.pools import total_points
from grader.courses.taking import sittings
from grader.courses.taking.disclosure import feedback_is_due
from grader.courses.taking.sittings import Work
from grader.store.base import utc_now
from grader.store.reading import lookups
from grader.web import access
from grader.web.addresses import url_for
from grader.web.context import database, reading
from grader.web.student import ending
from grader.web.student.desk import clock
from grader.web.student.progress import overview_lines, progress_of
from grader.web.student.routing import blueprint
from grader.web.student.showing import overrides_if_due


@blueprint.get("/my/courses/<int:course_id>")
@access.course_member
def course(course_id: int) -> ResponseReturnValue:
    now = utc_now()
    works = [
        ending.settle_unless_busy(work, now)
        for work in sittings.works_of_member(reading(), g.member.id)
    ]
    rows = [(work, work.phase(now), _score_if_due(work, now)) for work in works]
    return render_template("student/course.html", course=g.course, rows=rows)


@blueprint.get("/sets/<int:set_id>")
@access.set_member
def problem_set(set_id: int) -> ResponseReturnValue:
    return _overview_page()


@blueprint.get("/sets/<int:set_id>/enter")
@access.set_member
def enter(set_id: int) -> ResponseReturnValue:
    """Go straight to the first problem, unless starting is a step to take knowingly."""
    now, work = utc_now(), g.work
    if work.phase(now) == "ready" and not (
        ends_with_handing_in(work) or work.problem_set.access_code
    ):
        work = sittings.start(database(), work, now)
    if work.phase(now) == "running":
        return redirect(url_for(".problem", set_id=set_id, position=1))
    return redirect(url_for(".problem_set", set_id=set_id))


@blueprint.post("/sets/<int:set_id>/start")
@access.set_member
def start(set_id: int) -> ResponseReturnValue:
    try:
        sittings.start_clock(database(), g.work, utc_now(), request.form.get("access_code", ""))
    except Refused as refusal:
        return _overview_page(str(refusal)), access.as_http_error(refusal).code or 422
    return redirect(url_for(".problem", set_id=set_id, position=1), 303)


@blueprint.route("/sets/<int:set_id>/hand-in", methods=["GET", "POST"])
@access.set_member
def hand_in(set_id: int) -> ResponseReturnValue:
    now = utc_now()
    work = ending.settle_unless_busy(g.work, now)
    if work.phase(now) == "running" and ends_with_handing_in(work):
        if request.method != "POST":
            page = {"work": work, "clock": clock(work, now), "progress": progress_of(work)}
            return render_template("student/hand_in.html", **page)
        ending.hand_in(work, now)
    return redirect(url_for(".problem_set", set_id=set_id), 303)


@blueprint.get("/sets/<int:set_id>/clock")
@access.set_member
def set_clock(set_id: int) -> ResponseReturnValue:
    return jsonify(clock(g.work, utc_now()))


@blueprint.post("/sets/<int:set_id>/restart-preview")
@access.set_member
def restart_preview(set_id: int) -> ResponseReturnValue:
    with database().write() as session:
        sittings.discard_preview(session, g.work)
    flash("The preview starts afresh.", "success")
    return redirect(url_for(".problem_set", set_id=set_id), 303)


@blueprint.app_template_test("to_be_handed_in")
def ends_with_handing_in(work: Work) -> bool:
    """Homework and practice just stay open."""
    return bool(work.schedule.time_limit) or work.problem_set.feedback == "on_release"


def _overview_page(refusal: str = "") -> str:
    now = utc_now()
    work = ending.settle_unless_busy(g.work, now)
    lines = overview_lines(work, now)
    return render_template(
        "student/overview.html",
        work=work,
        phase=work.phase(now),
        clock=clock(work, now),
        lines=lines,
        total_points=sum(line.points for line in lines)
        or total_points(lookups(reading()), work.problem_set.id),
        score=_score_if_due(work, now),
        overrides=overrides_if_due(work, now),
        refusal=refusal,
    )


def _score_if_due(work: Work, now: datetime) -> SittingScore | None:
    return score_of(reading(), work) if work.sitting and feedback_is_due(work, now) else None
