"""The routes of one problem in a set."""

from flask import g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from grader.courses.taking.closing import settle
from grader.courses.taking.issuing import another_instance, current_tasks, earlier_round, task_at
from grader.store.base import utc_now
from grader.web import access
from grader.web.context import database, reading
from grader.web.student import answering, showing
from grader.web.student.desk import Desk
from grader.web.student.ending import settle_unless_busy
from grader.web.student.form import whole_number
from grader.web.student.routing import blueprint

_PROBLEM = "/sets/<int:set_id>/problems/<int:position>"


def _desk(position: int, *, shows_attempts: bool = True) -> Desk:
    now = utc_now()
    work = settle(database(), g.work, now) if shows_attempts else settle_unless_busy(g.work, now)
    work.started_sitting()  # instances are drawn ahead, and none may be seen before the start
    task = g.task or task_at(current_tasks(database(), work), position)
    asked = whole_number(request.args, "round", 6) if request.method != "POST" else None
    if asked is None or asked == task.round:
        return Desk(task, now, work)
    return Desk(earlier_round(reading(), work, position, asked), now, work, task.round)


@blueprint.route(_PROBLEM, methods=["GET", "POST"])
@access.set_member
def problem(set_id: int, position: int) -> ResponseReturnValue:
    if request.method == "POST":
        return answering.answer(_desk(position))
    if g.work.schedule.started_at is None:
        return redirect(url_for(".problem_set", set_id=set_id))
    return showing.problem_page(_desk(position))


@blueprint.route(f"{_PROBLEM}/draft", methods=["GET", "POST"])
@access.set_member
def draft(set_id: int, position: int) -> ResponseReturnValue:
    return answering.draft(_desk(position, shows_attempts=False))


@blueprint.post(f"{_PROBLEM}/another")
@access.set_member
def another(set_id: int, position: int) -> ResponseReturnValue:
    desk = _desk(position)
    # The second click of two names an instance that the first has replaced.
    if request.form.get("_task", desk.task.public_id) == desk.task.public_id:
        another_instance(database(), g.work, desk.task, desk.now)
    return redirect(desk.url("problem"), 303)


@blueprint.get(f"{_PROBLEM}/solution")
@access.set_member
def solution(set_id: int, position: int) -> ResponseReturnValue:
    return showing.solution_page(_desk(position))


@blueprint.get(f"{_PROBLEM}/pictures/<name>.svg")
@access.set_member
def picture(set_id: int, position: int, name: str) -> ResponseReturnValue:
    return showing.picture(_desk(position), name)
