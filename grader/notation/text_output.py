"""Write values as exact text that a student could type back."""

import re
from collections.abc import Iterable

from flint import fmpq, fmpq_mat

from grader.notation.terms import Matrix, Polynomial, Style, Term, neat_decimal, rows_in
from grader.notation.values import Complex, Scalar


class _Text(Style):
    def size(self, value: fmpq) -> str:
        digits, exponent = neat_decimal(value) or (str(value), 0)
        return f"{digits}e{exponent}" if exponent else digits

    def imaginary(self, size: fmpq) -> str:
        top, bar, bottom = self.size(size).partition("/")
        return f"{'' if top == '1' else top}j{bar}{bottom}"

    def power(self, name: str, exponent: int) -> str:
        return name if exponent == 1 else f"{name}^{exponent}"

    def times(self, left: str, right: str) -> str:
        return f"{left}*{right}"

    def over(self, top: list[Term], bottom: list[Term]) -> str:
        above, below = self.joined(top), self.joined(bottom)
        above = self.bracketed(above) if len(top) > 1 or "/" in above else above
        return f"{above}/{below if re.fullmatch(r'[A-Za-z0-9_.^]+', below) else f'({below})'}"

    def bracketed(self, text: str) -> str:
        return f"({text})"


_TEXT = _Text()


def exact_rows(matrix: Matrix) -> list[list[str]]:
    """Return rows of strings such as "109/6", the form in which matrices go out as JSON."""
    if not isinstance(matrix, fmpq_mat):
        return [[str(x) if isinstance(x, fmpq) else scalar_text(x) for x in row] for row in matrix]
    cells, width = list(map(_fraction, matrix.entries())), matrix.ncols()
    return [cells[row * width : (row + 1) * width] for row in range(matrix.nrows())]


def _fraction(value: fmpq) -> str:
    """Python writes a short number in half of FLINT's time, but refuses a very long one."""
    if value.height_bits() > 1000:
        return str(value)
    top, bottom = int(value.p), int(value.q)
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def scalar_text(value: Scalar) -> str:
    text = _TEXT.scalar(value)
    return text.replace(" ", "") if isinstance(value, Complex) else text


def matrix_text(matrix: Matrix) -> str:
    rows = [list(map(scalar_text, row)) for row in rows_in(matrix)]
    plain = all(re.fullmatch(r"[-\d./]+", entry) for row in rows for entry in row)
    return f"[{'; '.join((' ' if plain else ', ').join(row) for row in rows if row)}]"


def list_text(values: Iterable[Scalar]) -> str:
    return ", ".join(map(scalar_text, values)) or "none"


def polynomial_text(polynomial: Polynomial, variable: str = "s") -> str:
    return _TEXT.joined(_TEXT.polynomial(polynomial, variable))


def rational_function_text(top: Polynomial, bottom: Polynomial, variable: str = "s") -> str:
    above, below = _TEXT.polynomial(top, variable), _TEXT.polynomial(bottom, variable)
    return _TEXT.joined(_TEXT.quotient(above, below))
