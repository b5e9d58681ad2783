"""Reading and marking an answer to a gain problem."""

from collections.abc import Mapping, Sequence
from typing import Any

from grader.control.roots import roots
from grader.marking.budget import Undecided
from grader.marking.design import Design
from grader.marking.formulas import FormulaProblem, Task, mark_formula
from grader.marking.messages import LONG_DENOMINATOR, UNDECIDED
from grader.marking.mistakes import diagnose
from grader.marking.plant_checks import common_bits
from grader.marking.problem import GainProblem
from grader.marking.result import GainResult
from grader.marking.rule import Rule, Standing
from grader.marking.verdicts import Verdicts
from grader.notation import (
    PastLimit,
    SymbolicMatrix,
    TypedMatrix,
    Unreadable,
    exact_rows,
    is_impossible,
    read_matrix,
    read_symbolic_matrix,
)

MOST_COEFFICIENT_BITS = 60_000
_ROUNDING_FAULTS = {Standing.FEW_DIGITS: "few_digits", Standing.UNSTABLE: "unstable_rounding"}


def read_gain(problem: GainProblem, answer: object) -> TypedMatrix | SymbolicMatrix:
    """Read numbers or, where the gain is not unique, a family. Raises Unreadable."""
    try:
        typed = read_matrix(answer, problem.shape)
    except Unreadable as error:
        numbers_only = problem.region or (problem.unique and not problem.secret_rank)
        if numbers_only or isinstance(error, PastLimit):
            raise
        family = read_symbolic_matrix(answer, problem.shape, free=True)
        values = family.numeric()
        if values is None:
            return family
        typed = TypedMatrix(values, [[None] * len(row) for row in family.rows], family.irrational)
    if problem.shape[0] * common_bits(typed.values) > MOST_COEFFICIENT_BITS:
        raise PastLimit(LONG_DENOMINATOR)
    return typed


def mark_gain(
    problem: GainProblem,
    answer: object,
    credits: Mapping[str, float] | None = None,
    symbol: str = "L",
    index: str = "",
) -> GainResult:
    """Mark what was typed. `credits` replace the default ones.

    Messages call the gain `symbol`, and write `index` after the letters of the plant's matrices.
    """
    verdicts = Verdicts(problem, credits, symbol, index)
    if is_impossible(answer):
        return verdicts.called_impossible(problem.possible)
    try:
        typed = read_gain(problem, answer)
        if isinstance(typed, TypedMatrix):
            return _mark_numbers(problem, typed, verdicts)
    except Unreadable as error:
        return verdicts.unreadable(str(error))
    except Undecided:
        return verdicts.unreadable(UNDECIDED)
    if not problem.possible:
        return verdicts.incorrect("impossible", read_as=exact_rows(typed.rows))
    return mark_formula(_as_formula_problem(problem), typed, verdicts)


def _mark_numbers(problem: GainProblem, typed: TypedMatrix, verdicts: Verdicts) -> GainResult:
    L, design = typed.values, problem.design
    polynomial = design.polynomial(L)
    on_target = polynomial == problem.target
    asked = () if problem.region else problem.target_poles
    reached = problem.target_poles if on_target else roots(polynomial)
    shown: dict[str, Any] = {
        "gain": L,
        "read_as": exact_rows(L),
        "eigenvalues": reached,
        "target_eigenvalues": asked,
    }
    if not problem.possible:
        return verdicts.incorrect("impossible", **shown)

    standing = Standing.EXACT
    if problem.whole_family and not problem.unique:
        return verdicts.incorrect("part_of_family" if on_target else "not_a_family", **shown)
    if not on_target:
        rule = Rule(problem)
        gain = rule.typed(L.entries(), [digits for row in typed.digits for digits in row])
        standing = rule.standing(gain, polynomial)
        if not rule.accepts(standing):
            mistake = diagnose(rule, gain, standing, verdicts.credits)
            return verdicts.incorrect(_fault(problem, mistake, standing), mistake, **shown)
    exact = standing is Standing.EXACT
    return verdicts.correct(_praise(problem, exact, reached), exact, **shown)


def _fault(problem: GainProblem, mistake: str | None, standing: Standing) -> str:
    if mistake == "single_entry" and problem.shape == (1, 1):
        return "wrong"
    if mistake != "coarse_rounding":
        return mistake or ("outside_region" if problem.region else "wrong")
    return "not_exact" if problem.digits == "exact" else _ROUNDING_FAULTS[standing]


def _praise(problem: GainProblem, exact: bool, reached: Sequence[complex]) -> str:
    if problem.region or exact:
        return "in_region" if problem.region else "exact"
    return "sensitive" if problem.design.target.is_visibly_missed(reached) else "close"


def _as_formula_problem(problem: GainProblem) -> FormulaProblem:
    def task(design: Design) -> Task:
        return Task(design.F.tolist(), design.H.tolist(), design.target.polynomial.coeffs())

    rows, columns = problem.shape
    dimension = rows * columns - problem.movable.degree() if problem.whole_family else 0
    slips = [(slip, task(design)) for slip, design, _ in problem.slips]
    return FormulaProblem(task(problem.design), slips, (), dimension, problem.irrational)
