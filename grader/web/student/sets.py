"""A course's sets, and one set from its start to its results."""

from dataclasses import dataclass
from datetime import datetime

from flask import flash, g, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue

from grader.courses.errors import Refused
from grader.courses.grades.scores import SittingScore, score_of
from grader.courses.setting.pools import total_points
from grader.courses.taking import closing, sittings
from grader.courses.taking.attempts import Attempt, spent
from grader.courses.taking.disclosure import feedback_is_due, solution_is_due
from grader.courses.taking.sittings import Work
from grader.courses.taking.standings import current_standings
from grader.courses.taking.tasks import Task
from grader.exercises.model import Answers, Instance
from grader.store.base import utc_now
from grader.store.reading import lookups
from grader.web import access
from grader.web.addresses import url_for
from grader.web.context import database, reading
from grader.web.student.desk import clock
from grader.web.student.routing import blueprint
from grader.web.student.showing import overrides_if_due

blueprint.add_app_template_filter(spent)


@dataclass(frozen=True)
class _Progress:
    task: Task
    instance: Instance
    attempts: list[Attempt]
    answers: Answers  # the latest that are graded, or will be
    is_submitted: bool
    unreadable: Answers


@blueprint.get("/my/courses/<int:course_id>")
@access.course_member
def course(course_id: int) -> ResponseReturnValue:
    now = utc_now()
    works = [
        closing.settle(database(), work, now)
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
        sittings.start(database(), g.work, utc_now(), request.form.get("access_code", ""))
    except Refused as refusal:
        return _overview_page(str(refusal)), access.as_http_error(refusal).code or 422
    return redirect(url_for(".problem", set_id=set_id, position=1), 303)


@blueprint.route("/sets/<int:set_id>/hand-in", methods=["GET", "POST"])
@access.set_member
def hand_in(set_id: int) -> ResponseReturnValue:
    now = utc_now()
    work = closing.settle(database(), g.work, now)
    if work.phase(now) == "running" and ends_with_handing_in(work):
        if request.method != "POST":
            page = {"work": work, "clock": clock(work, now), "progress": _progress(work)}
            return render_template("student/hand_in.html", **page)
        closing.finish(database(), work, "student", now)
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
    work = closing.settle(database(), g.work, now)
    progress = _progress(work) if work.schedule.started_at else []
    return render_template(
        "student/overview.html",
        work=work,
        phase=work.phase(now),
        clock=clock(work, now),
        progress=progress,
        total_points=sum(each.task.points for each in progress)
        or total_points(lookups(reading()), work.problem_set.id),
        score=_score_if_due(work, now),
        overrides=overrides_if_due(work, now),
        solutions_due=[
            each.task.position
            for each in progress
            if solution_is_due(reading(), work, each.attempts, now)
        ],
        refusal=refusal,
    )


def _score_if_due(work: Work, now: datetime) -> SittingScore | None:
    return score_of(reading(), work) if work.sitting and feedback_is_due(work, now) else None


def _progress(work: Work) -> list[_Progress]:
    progress = []
    for standing in current_standings(database(), lookups(reading()), work):
        (task, attempts, draft), pending = standing, standing.unsubmitted(work.problem_set)
        latest = pending or (attempts[-1] if attempts else None)
        answers, unreadable = latest.answers if latest else {}, draft.unreadable if draft else {}
        progress.append(_Progress(task, task.instance, attempts, answers, not pending, unreadable))
    return progress
