"""The problem's page and its solution, each with only what is due."""

from collections.abc import Mapping
from datetime import datetime

from flask import Response, abort, current_app, render_template, request

from grader import exercises
from grader.courses.errors import Refused
from grader.courses.grades.overrides import standing_overrides
from grader.courses.taking.attempts import Attempt, spent
from grader.courses.taking.disclosure import feedback_is_due, note_solution_seen, solution_is_due
from grader.courses.taking.practice import refuse_during_exam
from grader.courses.taking.sittings import Work
from grader.courses.taking.standings import standing_of
from grader.exercises.model import Answers, Dynamics, Reading
from grader.rendering.pictures import pictures_of
from grader.store.reading import lookups
from grader.store.work import Grade
from grader.web.context import database, reading
from grader.web.student.desk import Desk, clock, milliseconds
from grader.web.student.form import field_of, fingerprints, whole_number
from grader.web.student.pictures import picture_response
from grader.web.student.reached import reached_dynamics


def problem_page(desk: Desk, typed: Answers | None = None, refusal: str = "") -> str:
    """`typed` is a refused post, which stays in the fields whatever was stored."""
    instance = desk.task.instance
    _, attempts, draft = standing_of(lookups(reading()), desk.task)
    answers = typed or (draft.answers if draft else {})
    aside = draft.set_aside if draft else {}
    left = desk.attempt_limit and desk.attempt_limit - spent(attempts)
    editable = desk.is_open and (left is None or left > 0)
    return _page(
        "student/problem.html",
        desk,
        answers=answers,
        fields=[field_of(part, answers, aside) for part in instance.parts],
        readings=_readings(desk, answers) if editable else {},
        typed_at=milliseconds(draft.typed_at) if draft else 0,
        attempts=attempts,
        attempts_left=left,
        fingerprints=fingerprints(draft.answers if draft else {}, instance),
        editable=editable,
        refusal=refusal,
        clock=clock(desk.work, desk.now),
        override=overrides_if_due(desk.work, desk.now).get(desk.task.position),
        feedback_due=feedback_is_due(desk.work, desk.now),
        solution_due=solution_is_due(reading(), desk.work, attempts, desk.now),
    )


def overrides_if_due(work: Work | None, now: datetime) -> dict[int, Grade]:
    if work and work.sitting and feedback_is_due(work, now):
        return standing_overrides(reading(), work.sitting.id)
    return {}


def _page(template: str, desk: Desk, **values: object) -> str:
    instance = desk.task.instance
    statement = exercises.statement_for(instance, desk.task.policy)
    return render_template(
        template, desk=desk, work=desk.work, instance=instance, statement=statement, **values
    )


def _readings(desk: Desk, answers: Answers) -> Mapping[str, Reading]:
    try:
        given = desk.task.given(answers)
        return {name: desk.task.read(name, answer) for name, answer in given.items()}
    except Refused:
        return {}
    except Exception:
        # A stored draft that trips the reader must not lock its author out of the page.
        current_app.logger.exception("could not read a draft of instance %s", desk.task.id)
        return {}


def solution_page(desk: Desk) -> str:
    attempt = _attempt_beside_solution(desk)
    return _page(
        "student/solution.html",
        desk,
        attempt=attempt,
        steps=exercises.worked_solution(desk.task.instance),
        pictures=pictures_of(_dynamics(desk, attempt)),
    )


def picture(desk: Desk, name: str) -> Response:
    if name != "reached":
        return picture_response(_dynamics(desk, _attempt_beside_solution(desk)), name)
    if not feedback_is_due(desk.work, desk.now):
        abort(403, "Marks are not shown yet.")
    attempt = _asked_for(desk.attempts())
    result = attempt.parts.get(request.args.get("part", ""), {}) if attempt else {}
    return picture_response(reached_dynamics(desk.task.instance, result), "poles")


def _attempt_beside_solution(desk: Desk) -> Attempt | None:
    """Refuses while the solution is not due."""
    attempts = desk.attempts()
    if not solution_is_due(reading(), desk.work, attempts, desk.now):
        abort(403, "The solution is not shown yet.")
    if desk.work:
        refuse_during_exam(reading(), desk.work.member.user_id, desk.now, desk.work.problem_set.id)
        note_solution_seen(database(), desk.work, desk.task, desk.now)
    return _asked_for(attempts)


def _asked_for(attempts: list[Attempt]) -> Attempt | None:
    """The attempt that the address names, or else the last."""
    by_number = {attempt.number: attempt for attempt in attempts}
    return by_number.get(whole_number(request.args, "attempt", 6) or len(attempts))


def _dynamics(desk: Desk, attempt: Attempt | None) -> Dynamics | None:
    return exercises.dynamics(desk.task.instance, attempt.answers if attempt else None)
