"""What the answer form sends: drafts and submissions, from the page's script or without it."""

from datetime import UTC, datetime

from flask import flash, get_template_attribute, jsonify, redirect, request
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf

from grader.courses.errors import Conflict, Refused, StaleAttempt
from grader.courses.taking.drafts import load_draft, save_draft
from grader.courses.taking.submitting import Entry, UnreadableAnswer, submit
from grader.exercises.model import Answers, Reading
from grader.store.reading import lookups
from grader.web.access import as_http_error
from grader.web.addresses import url_for
from grader.web.context import database, reading
from grader.web.errors import wants_json
from grader.web.student.desk import Desk, clock, milliseconds
from grader.web.student.form import answers_in, changed_parts, set_aside_in, whole_number
from grader.web.student.showing import problem_page


def draft(desk: Desk) -> ResponseReturnValue:
    """Save what is typed and say how it reads. A GET tells an idle page what has changed."""
    if request.method != "POST":
        stored = load_draft(lookups(reading()), desk.task)
        return jsonify(
            clock(desk.work, desk.now)
            | {"task": desk.task.public_id, "csrf_token": generate_csrf()}
            | {"typed_at": milliseconds(stored.typed_at) if stored else 0}
        )
    answers = _posted(desk)
    readings = _save_draft(desk, answers, changed_parts(request.form, answers))
    as_html = get_template_attribute("student/fields.html", "read_as")
    shown = {name: str(as_html(each)) for name, each in readings.items()}
    return jsonify(clock(desk.work, desk.now) | {"readings": shown})


def answer(desk: Desk) -> ResponseReturnValue:
    """Submit, or with `_go` save the draft and move on. A refusal leaves the text in its fields."""
    answers = _posted(desk)
    try:
        onward = _save(desk, answers) if "_go" in request.form else _submit(desk, answers)
    except StaleAttempt as refusal:
        # The text is stored as the draft, and the other attempt is worth seeing.
        flash(str(refusal), "warning")
        onward = desk.url("problem")
    except Refused as refusal:
        message, status = _worded(refusal, desk), as_http_error(refusal).code or 422
        if wants_json():
            return jsonify(clock(desk.work, desk.now) | {"message": message}), status
        return problem_page(desk, answers, message), status
    return jsonify(go=onward) if wants_json() else redirect(onward, 303)


def _posted(desk: Desk) -> Answers:
    if request.form.get("_task", desk.task.public_id) != desk.task.public_id:
        raise Conflict("This page shows numbers that have since been replaced. Reload it.")
    return answers_in(request.form, desk.task.instance)


def _save_draft(desk: Desk, answers: Answers, changed: list[str] | None) -> dict[str, Reading]:
    typed_ms = whole_number(request.form, "_typed_at", 13)
    typed_at = datetime.fromtimestamp(typed_ms / 1000, UTC) if typed_ms else None
    aside = set_aside_in(request.form, desk.task.instance)
    return save_draft(database(), desk.work, desk.task, answers, desk.now, typed_at, changed, aside)


def _save(desk: Desk, answers: Answers) -> str:
    changed = changed_parts(request.form, answers)
    if changed != []:  # usually autosave has stored it all
        _save_draft(desk, answers, changed)
    if desk.work and request.form["_go"] == "hand-in":
        return url_for("student.hand_in", set_id=desk.work.problem_set.id)
    if desk.work and (position := whole_number(request.form, "_go", 4)):
        return desk.url("problem", position=position)
    return desk.url("problem", _anchor="answers")


def _submit(desk: Desk, answers: Answers) -> str:
    aside = set_aside_in(request.form, desk.task.instance)
    entry = Entry(answers, attempt=whole_number(request.form, "_attempt", 6), set_aside=aside)
    attempt = submit(database(), desk.work, desk.task, entry, desk.now)
    return desk.url("problem", attempt=attempt.number, _anchor="verdict")


def _worded(refusal: Refused, desk: Desk) -> str:
    if not isinstance(refusal, UnreadableAnswer):
        return str(refusal)
    parts = desk.task.instance.parts
    reasons = (
        f"Part ({chr(ord('a') + index)}): {reason}" if len(parts) > 1 else reason
        for index, part in enumerate(parts)
        if (reason := refusal.reasons.get(part.name))
    )
    return f"We could not read your answer, so no attempt was spent. {' '.join(reasons)}"
