"""The short cut for the usual answer: plain decimals and fractions, as in [1/3; 18.167].

It gives None for whatever else, and for whatever might have a second reading.
"""

import re

from flint import fmpq, fmpq_mat

from grader.notation.errors import MAX_CHARACTERS, MAX_ORDER
from grader.notation.values import Complex, Digits, Shape, TypedMatrix

_WHOLE = "(?:0|[1-9][0-9]{0,59}+)"
_DECIMAL = rf"(?:{_WHOLE}(?:\.[0-9]{{0,60}}+)?|\.[0-9]{{1,60}}+)(?:[eE][-+]?[0-9][0-9]?)?"
_NUMBER = rf"[-+]?(?:{_WHOLE}/[1-9][0-9]{{0,59}}+|{_DECIMAL})"
_SCALAR = re.compile(_NUMBER)
_COMPLEX = re.compile(rf"([-+]?{_DECIMAL})([-+])({_DECIMAL})?[ij]")
_ROW = rf"{_NUMBER}(?:(?:, *+|[ \t]++){_NUMBER})*+"
_GAP = r"[ \r\n]*+"
_BREAK = r" *+(?:\r?\n *+)++"
_MATRIX = re.compile(
    rf"{_GAP}(?:[A-Za-z]{{1,3}} ?={_GAP})?(?:"
    rf"\[{_GAP}({_ROW}(?:(?: *+;{_GAP}|{_BREAK}){_ROW})*+){_GAP}\](')?;?"
    rf"|({_ROW}(?:{_BREAK}{_ROW})*+)|({_ROW}(?: *+; *+{_ROW})++)){_GAP}"
)
_TIGHT_COMMA = re.compile(",[0-9]")


def plain_number(cell: object) -> tuple[fmpq, Digits] | None:
    text = _cell_text(cell)
    return _number(text) if _SCALAR.fullmatch(text) else None


def plain_complex(cell: object) -> tuple[Complex, Digits] | None:
    found = _COMPLEX.fullmatch(_cell_text(cell))
    if not found:
        return None
    (real, digits), (imaginary, others) = _number(found[1]), _number(found[2] + (found[3] or "1"))
    if not imaginary:
        return None
    return Complex(real, imaginary), min(digits or 1, others or 1) if found[3] else digits


def plain_matrix(answer: object, shape: Shape) -> TypedMatrix | None:
    rows = _rows(answer, shape)
    if not rows or not rows[0]:
        return None
    height, width = len(rows), len(rows[0])
    if max(height, width) > MAX_ORDER or len(set(map(len, rows))) > 1:
        return None
    if shape[0] not in (None, height) or shape[1] not in (None, width):
        if shape != (width, 1) or height != 1:
            return None
        rows, height, width = [[cell] for cell in rows[0]], width, 1
    values, digit_rows = [], []
    for row in rows:
        digits = []
        for value, count in map(_number, row):
            values.append(value)
            digits.append(count)
        digit_rows.append(digits)
    return TypedMatrix(fmpq_mat(height, width, values), digit_rows, False)


def _rows(answer: object, shape: Shape) -> list[list[str]] | None:
    if isinstance(answer, str):
        found = _MATRIX.fullmatch(answer) if len(answer) <= MAX_CHARACTERS else None
        if not found or (None in shape and _TIGHT_COMMA.search(answer)):
            return None
        lines = (found[1] or found[3] or found[4]).replace("\n", ";").replace(",", " ").split(";")
        rows = list(filter(None, map(str.split, lines)))
        if found[2]:
            return [[cell] for cell in rows[0]] if len(rows) == 1 else None
        return rows
    if not isinstance(answer, list) or len(answer) > MAX_ORDER:
        return None
    if not all(isinstance(row, list) and len(row) <= MAX_ORDER for row in answer):
        return None
    cells = [list(map(_cell_text, row)) for row in answer]
    return cells if all(_SCALAR.fullmatch(cell) for row in cells for cell in row) else None


def _cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    return repr(cell) if type(cell) is float or (type(cell) is int and abs(cell) < 10**60) else ""


def _number(text: str) -> tuple[fmpq, Digits]:
    if "e" in text or "E" in text:
        mantissa, _, exponent = text.lower().partition("e")
        value, count = _number(mantissa)
        return value * fmpq(10) ** int(exponent), count
    if "." in text:
        whole, _, decimals = text.partition(".")
        digits = whole + decimals
        return fmpq(int(digits), 10 ** len(decimals)), len(digits.lstrip("-+0")) or 1
    if "/" in text:
        top, _, bottom = text.partition("/")
        return fmpq(int(top), int(bottom)), None
    return fmpq(int(text)), len(text) - (text[0] in "-+")
