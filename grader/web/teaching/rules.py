"""A set's title, instructions, dates and rules."""

from dataclasses import replace
from datetime import datetime
from typing import get_args

from flask import flash, request
from flask.typing import ResponseReturnValue
from flask_login import current_user

from grader.courses.errors import Refused
from grader.courses.people.membership import checked_title
from grader.courses.setting import sets
from grader.courses.setting.rules import PRESETS, Rules
from grader.store.base import utc_now
from grader.store.sets import Feedback, Keep, Solutions
from grader.web.access import instructor
from grader.web.accounts.forms import (
    form_page,
    posted,
    posted_choice,
    posted_number,
    posted_whole,
    refusal_shown,
)
from grader.web.teaching.changes import changing_rules, go_to, shown_set
from grader.web.teaching.effects import effects_shown
from grader.web.teaching.routes import blueprint
from grader.web.teaching.time_fields import NAMES, TimeFields

LONGEST_INSTRUCTIONS = 10_000


@blueprint.route("/<int:course_id>/sets/<int:set_id>/rules", methods=["GET", "POST"])
@instructor
def rules(course_id: int, set_id: int) -> ResponseReturnValue:
    shown = shown_set(set_id)
    times = TimeFields(shown)
    if request.method == "POST":
        with refusal_shown():
            with effects_shown(shown.id), changing_rules(set_id) as (session, changed):
                changed.title, changed.instructions = (
                    checked_title(posted("title")),
                    _instructions(),
                )
                new = _posted_rules(times.values(changed))
                sets.change_rules(session, changed, new, current_user.id, utc_now())
            flash("The rules are saved.", "success")
            return go_to(".problem_set", set_id=set_id)
    return form_page("teaching/rules.html", problem_set=shown, times=times)


@blueprint.post("/<int:course_id>/sets/<int:set_id>/preset")
@instructor
def apply_preset(course_id: int, set_id: int) -> ResponseReturnValue:
    with effects_shown(shown_set(set_id).id), changing_rules(set_id) as (session, changed):
        changed.preset = posted_choice("preset", PRESETS)
        kept = {name: getattr(changed, name) for name in (*NAMES, "access_code")}
        new = replace(PRESETS[changed.preset], **kept)
        sets.change_rules(session, changed, new, current_user.id, utc_now())
    flash(f"This set now has the {changed.preset} rules.", "success")
    return go_to(".rules", set_id=set_id)


def _posted_rules(dates: dict[str, datetime | None]) -> Rules:
    return Rules(
        attempt_limit=posted_whole("attempt_limit", "Attempts"),
        keep=posted_choice("keep", get_args(Keep)),
        feedback=posted_choice("feedback", get_args(Feedback)),
        solutions=posted_choice("solutions", get_args(Solutions)),
        new_instances=bool(posted("new_instances")),
        access_code=posted("access_code").strip() or None,
        opens_at=dates["opens_at"],
        due_at=dates["due_at"],
        closes_at=dates["closes_at"],
        late_penalty=posted_number("late_penalty", "Late penalty") or 0,
        time_limit_minutes=posted_whole("time_limit_minutes", "Time limit"),
    )


def _instructions() -> str:
    text = posted("instructions").replace("\r\n", "\n").strip()
    if len(text) > LONGEST_INSTRUCTIONS:
        raise Refused(f"Instructions have at most {LONGEST_INSTRUCTIONS:,} characters.")
    return text
