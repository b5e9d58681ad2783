"""The answer form, read.

A part offers a grid or a text box, never both at once, and ticking "impossible" hides either.
So what the student sees is what counts.
"""

import json
from collections.abc import Mapping
from hashlib import sha256

from grader.courses.taking.tasks import MOST_CHARACTERS, is_blank
from grader.exercises.model import Answer, Answers, Instance, Part

IMPOSSIBLE = "impossible"


def answers_in(form: Mapping[str, str], instance: Instance) -> dict[str, Answer]:
    return {
        part.name: IMPOSSIBLE if _is_ticked(form, part) else _typed(form, part)
        for part in instance.parts
    }


def set_aside_in(form: Mapping[str, str], instance: Instance) -> dict[str, Answer]:
    """What a tick at "impossible" hides. Being out of sight, it is never a reason to refuse."""
    hidden = {part.name: _typed(form, part) for part in instance.parts if _is_ticked(form, part)}
    return {name: text for name, text in hidden.items() if len(str(text)) <= MOST_CHARACTERS}


def _is_ticked(form: Mapping[str, str], part: Part) -> bool:
    return part.offers_impossible and bool(form.get(f"answer.{part.name}.{IMPOSSIBLE}"))


def _typed(form: Mapping[str, str], part: Part) -> Answer:
    field = f"answer.{part.name}"
    if part.shape and form.get(f"_entry.{part.name}") == "grid":
        rows, columns = (range(1, size + 1) for size in part.shape)
        return [[form.get(f"{field}.{row}.{column}", "") for column in columns] for row in rows]
    return form.get(field, "").replace("\r\n", "\n")


def field_of(part: Part, answers: Answers, set_aside: Answers) -> tuple[Part, Answer, bool]:
    """The part, what its grid or text box holds, and whether "impossible" is ticked."""
    answer = answers.get(part.name, "")
    is_ticked = part.offers_impossible and answer == IMPOSSIBLE
    return part, for_fields(set_aside.get(part.name, "") if is_ticked else answer, part), is_ticked


def for_fields(answer: Answer, part: Part) -> Answer:
    """Rows that came over the API need not fit the page's grid; those are shown as text."""
    if isinstance(answer, str):
        return answer
    rows, columns = part.shape or (0, 0)
    if rows * columns > 1 and [len(row) for row in answer] == [columns] * rows:
        return answer
    return f"[{'; '.join(', '.join(row) for row in answer)}]"


def fingerprints(answers: Answers, instance: Instance) -> str:
    """What a page was given, for `changed_parts` to compare with where no script runs."""
    return ",".join(_fingerprint(answers.get(part.name, "")) for part in instance.parts)


def changed_parts(form: Mapping[str, str], answers: Answers) -> list[str] | None:
    """Those that the student has changed on this page, or none if the page doesn't say."""
    if "_changed" in form:
        return [name for name in form["_changed"].split(",") if name]
    shown = form.get("_shown", "").split(",")
    if "_shown" not in form or len(shown) != len(answers):
        return None
    pairs = zip(answers.items(), shown, strict=True)
    return [name for (name, answer), old in pairs if _fingerprint(answer) != old]


def _fingerprint(answer: Answer) -> str:
    return "" if is_blank(answer) else sha256(json.dumps(answer).encode()).hexdigest()[:12]


def whole_number(form: Mapping[str, str], name: str, digits: int) -> int | None:
    text = form.get(name, "")
    return int(text) if text.isascii() and text.isdigit() and len(text) <= digits else None
