"""What an answer may be made of: text, a JSON number, or a list of cells or of rows."""

import re
from collections.abc import Sequence

from grader.notation.characters import check_length, plain_characters
from grader.notation.errors import (
    MAX_CHARACTERS,
    MAX_DEGREE,
    MAX_DIGITS,
    Unreadable,
    check_order,
    too_many_digits,
)

_DESIGN = r"(?:observer|gain|solution|[a-z])"
_IMPOSSIBLE = re.compile(
    r"(?:[a-z] ?= ?)?(?:(?:it|this|that) is )?(?:imposs?ible|not possible"
    rf"|(?:there is )?no (?:such )?{_DESIGN}(?: exists)?"
    rf"|(?:(?:an? |the )?{_DESIGN} )?(?:does not|doesnt) exist)"
    # A reason may follow, but not a second answer.
    r"(?:(?: ?[,:(]| because| since| as)(?!.*(?:\[|\bor\b|\belse\b|otherwise)).*)?"
)
_ONLY_NUMBERS = re.compile(r"[-+\d\s./,;\[\]]*+", re.ASCII)
_NOTHING = re.compile(
    r"(?:there (?:is|are) )?(?:none(?: of them)?|no(?: (?:eigenvalue|mode|pole)s?)?)"
    r"|nothing|empty(?: set)?|∅|ø|\{ ?\}|\[ ?\]|set\(\)",
    re.IGNORECASE,
)


def is_blank(answer: object) -> bool:
    """Tell whether nothing at all was typed, in a field or in any cell of a grid."""
    if isinstance(answer, str):
        return _words(answer) == ""
    rows = answer if isinstance(answer, list | tuple) else [answer]
    cells = (cell for row in rows for cell in (row if isinstance(row, list | tuple) else [row]))
    return all(cell is None or _words(cell) == "" for cell in cells)


def is_impossible(answer: object) -> bool:
    """Tell whether the answer is the word “impossible”, however it is dressed."""
    if isinstance(answer, str) and _ONLY_NUMBERS.fullmatch(answer):
        return False
    words = re.sub(r"\\text\w*|[\"'`${}.!]", "", _words(answer) or "")
    return bool(_IMPOSSIBLE.fullmatch(words.strip().lower().replace("its ", "it is ")))


def says_none(text: str) -> bool:
    return bool(_NOTHING.fullmatch(text.rstrip(".")))


def _words(answer: object) -> str | None:
    if not isinstance(answer, str) or len(answer) > MAX_CHARACTERS:
        return None
    try:
        return " ".join((answer if answer.isascii() else plain_characters(answer)).split())
    except Unreadable:
        return None


def text_of(answer: object) -> str:
    """Return a text or a JSON number as text."""
    if isinstance(answer, str):
        return answer
    if answer is None:
        return ""
    if isinstance(answer, bool) or not isinstance(answer, int | float):
        kind = "true or false" if isinstance(answer, bool) else "a list or an object"
        raise Unreadable(f"A number or a text is needed here, not {kind}.")
    if isinstance(answer, int) and abs(answer) >= 10**MAX_DIGITS:
        raise too_many_digits()
    return repr(float(answer) if isinstance(answer, float) else int(answer))


def rows_of(answer: Sequence[object]) -> list[Sequence[object]]:
    """Return the rows of a list of rows. A flat list is one row."""
    if len(answer) > MAX_DEGREE + 1:
        check_order(len(answer), 1)
    rows = [row for row in answer if isinstance(row, list | tuple)]
    if 0 < len(rows) < len(answer):
        raise Unreadable("The list mixes rows with single entries.")
    check_order(len(rows), max(map(len, rows), default=0))
    cells: list[Sequence[object]] = [*rows] or [answer]
    if not any(cells):
        raise Unreadable("The answer is empty.")
    check_length(sum(len(cell) for row in cells for cell in row if isinstance(cell, str)))
    return cells
