"""Questions whose answer is a matrix, a number, a polynomial, eigenvalues or a basis."""

from collections.abc import Callable
from functools import partial
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from grader.exercises.questions import readers
from grader.exercises.questions.question import PropertyQuestion, Question
from grader.exercises.scalars import AnyMatrix, AnyPolynomial, coefficients_of, rows_of
from grader.exercises.setting import Setting
from grader.exercises.typeset import (
    answer_tex,
    root_values,
    roots_answer_tex,
    typeable,
    vectors_tex,
)
from grader.marking import properties
from grader.marking.properties import Finding
from grader.notation import rational_function_latex, rational_function_text


def matrix_hint(setting: Setting, shape: tuple[int, int]) -> str:
    if setting.symbols:
        return f"Use {', '.join(setting.symbols)}. Separate entries by commas, rows by semicolons."
    if min(shape) > 1:
        return "Type the rows with semicolons between them, such as [1 2; 3 4]."
    if shape == (1, 1):
        return "Type one number, such as 2/3 or 0.667."
    example = ("; " if shape[1] == 1 else " ").join(map(str, range(1, max(shape) + 1)))
    return f"Type a {'column' if shape[1] == 1 else 'row'}, such as [{example}]."


def property_question(
    setting: Setting,
    prompt: str,
    symbol: str,
    example: AnyMatrix,
    check: Callable[[Any], Finding],
) -> Question:
    """Ask for any matrix that passes `check`, as `example` does."""
    shape = example.nrows(), example.ncols()
    return PropertyQuestion(
        prompt=prompt,
        symbol=symbol,
        hint=matrix_hint(setting, shape),
        shape=shape,
        written=lambda: (typeable(example, setting), answer_tex(example, setting)),
        digits=setting.digits,
        reader=partial(readers.matrix, setting, shape),
        check=check,
    )


def matrix_question(setting: Setting, prompt: str, symbol: str, expected: AnyMatrix) -> Question:
    def check(typed: Any) -> Finding:
        if setting.symbols:
            return properties.check_identity(typed, rows_of(expected))
        return properties.check_matrix(typed, expected, setting.digits)

    return property_question(setting, prompt, symbol, expected, check)


def number_question(setting: Setting, prompt: str, symbol: str, expected: fmpq) -> Question:
    return PropertyQuestion(
        prompt=prompt,
        symbol=symbol,
        hint="Type one number, such as 2/3 or 0.667.",
        written=lambda: (typeable(expected, setting), answer_tex(expected, setting)),
        digits=setting.digits,
        reader=readers.number,
        check=lambda typed: properties.check_number(typed, expected, setting.digits),
    )


def whole_number_question(setting: Setting, prompt: str, symbol: str, expected: int) -> Question:
    return PropertyQuestion(
        prompt=prompt,
        symbol=symbol,
        hint="Type a whole number.",
        written=lambda: (str(expected), str(expected)),
        digits="exact",
        reader=readers.number,
        check=lambda typed: properties.check_whole_number(typed, expected),
    )


def polynomial_question(
    setting: Setting, prompt: str, symbol: str, expected: AnyPolynomial
) -> Question:
    def check(typed: AnyPolynomial) -> Finding:
        if not setting.symbols:
            return properties.check_polynomial(typed, expected, setting.digits)
        mine, wanted = typed[::-1], coefficients_of(expected)[::-1]
        if len(mine) != len(wanted):
            return Finding(False, False, "The degree of this polynomial is not the right one.")
        return properties.check_identity([mine], [wanted])

    s = setting.variable
    return PropertyQuestion(
        prompt=prompt,
        symbol=symbol,
        hint=f"Type a polynomial in {s}, factored or not, such as {s}^2 + 7{s} + 9.",
        written=lambda: (typeable(expected, setting), answer_tex(expected, setting)),
        digits=setting.digits,
        reader=partial(readers.polynomial, setting),
        check=check,
    )


def transfer_function_question(
    setting: Setting, prompt: str, symbol: str, expected: tuple[fmpq_poly, fmpq_poly]
) -> Question:
    s = setting.variable
    return PropertyQuestion(
        prompt=prompt,
        symbol=symbol,
        hint=f"Type a function of {s}, such as ({s} + 8)/({s}^2 + 7{s} + 9).",
        written=lambda: (
            rational_function_text(*expected, s),
            rational_function_latex(*expected, s),
        ),
        digits=setting.digits,
        reader=partial(readers.transfer_function, setting),
        check=lambda typed: properties.check_transfer_function(typed, expected, setting.digits),
    )


def eigenvalues_question(
    setting: Setting, prompt: str, symbol: str, expected: fmpq_poly, multiplicity: bool = True
) -> Question:
    """Ask for the roots of `expected`, in any order."""
    repeats = "Repeat a repeated one. " if multiplicity else ""
    return PropertyQuestion(
        prompt=prompt,
        symbol=symbol,
        hint=f"In any order, such as -7, -8+j, -8-j. {repeats}If there is none, type none.",
        written=lambda: (
            typeable(root_values(expected, setting.digits), setting),
            roots_answer_tex(expected, setting.digits),
        ),
        digits=setting.digits,
        reader=readers.eigenvalues,
        check=lambda typed: properties.check_eigenvalues(
            typed, expected, setting.digits, multiplicity
        ),
    )


def basis_question(setting: Setting, prompt: str, symbol: str, expected: fmpq_mat) -> Question:
    """Ask for any basis of the span of the columns. Nothing shown tells how many there are."""

    def written() -> tuple[str, str]:
        columns = [fmpq_mat(len(row), 1, row) for row in expected.transpose().tolist()]
        text = ", ".join(typeable(column, setting) for column in columns)
        return text or "none", vectors_tex(expected, setting.digits)

    return PropertyQuestion(
        prompt=prompt,
        symbol=symbol,
        hint="Type each vector in brackets, with commas between vectors: [1; 2; …], [3; 4; …].",
        written=written,
        digits=setting.digits,
        reader=partial(readers.vectors, expected.nrows()),
        check=lambda typed: properties.check_basis(typed, expected, setting.digits),
    )
