"""The question that the product is about: a gain, marked by `grader.marking`."""

from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq_mat

from grader.control.matrices import is_zero
from grader.control.roots import roots
from grader.exercises.model import Answer, Reading
from grader.exercises.questions.question import Credits, Marked, Question
from grader.exercises.questions.readers import paste_warning
from grader.exercises.questions.values import matrix_hint
from grader.exercises.setting import Setting
from grader.exercises.typeset import answer_tex, text_tex, typeable
from grader.marking.gain import mark_gain, read_gain
from grader.marking.problem import GainProblem
from grader.notation import (
    TypedMatrix,
    Unreadable,
    is_impossible,
    matrix_latex,
)

IMPOSSIBLE = text_tex("impossible")
FAMILY_HINT = "Name each free parameter by one letter, such as [t; 1 - t; 2t]."


@dataclass(frozen=True, kw_only=True)
class GainQuestion(Question):
    setting: Setting
    problem: Any  # a GainProblem, or a SymbolicGainProblem
    as_row: bool  # a feedback gain, which the problem holds transposed
    index: str = ""  # of the plant's matrices, in plain text

    def read(self, answer: Answer) -> Reading:
        try:
            return Reading(True, self._read_latex(answer), paste_warning(self.setting, answer))
        except Unreadable as error:
            return Reading(False, message=str(error))

    def mark(self, answer: Answer, credits: Credits) -> Marked:
        if isinstance(self.problem, GainProblem):
            letter = self.symbol.replace("_e", "ₑ")
            found = mark_gain(self.problem, answer, credits, letter, self.index)
            if "fixed" in self.setting.asked and found.target_eigenvalues:
                # The whole target would give away the eigenvalues that cannot be moved.
                found = found._replace(target_eigenvalues=roots(self.problem.movable))
        else:
            from grader.marking.symbolic import mark_symbolic_gain

            found = mark_symbolic_gain(self.problem, answer, credits, self.symbol)
        gain = found.gain.transpose() if self.as_row and found.gain is not None else found.gain
        if isinstance(gain, fmpq_mat):
            latex = matrix_latex(gain)
        else:
            latex = "" if found.verdict == "unreadable" else self._read_latex(answer)
        more = {"answered": True, "carried_forward": False, "read_as_latex": latex}
        return Marked(found.to_json() | more, gain)

    def _read_latex(self, answer: Answer) -> str:
        if is_impossible(answer):
            return IMPOSSIBLE
        typed: Any
        if isinstance(self.problem, GainProblem):
            typed = read_gain(self.problem, answer)
        else:
            from grader.marking.symbolic import read_symbolic_gain

            typed = read_symbolic_gain(self.problem, answer)
        rows = typed.values.tolist() if isinstance(typed, TypedMatrix) else typed.rows
        return matrix_latex(list(zip(*rows, strict=True)) if self.as_row else rows)


def gain_question(
    setting: Setting,
    prompt: str,
    problem: Any,
    symbol: str | None = None,
    shown: Any = None,
    index: str = "",
) -> GainQuestion:
    """Ask for any valid gain. `shown` is the one that the solution gives, if not the reference."""
    as_row = problem.feedback
    rows, columns = problem.shape[::-1] if as_row else problem.shape

    def written() -> tuple[str, str]:
        if not problem.possible:
            return "impossible", IMPOSSIBLE
        gain = shown
        if gain is None:
            gain = problem.reference.transpose() if as_row else problem.reference
        return typeable(gain, setting), answer_tex(gain, setting)

    return GainQuestion(
        prompt=prompt,
        symbol=symbol or setting.letter,
        hint=FAMILY_HINT if problem.whole_family else matrix_hint(setting, (rows, columns)),
        shape=(rows, columns),
        offers_impossible=True,
        written=written,
        setting=setting,
        problem=problem,
        as_row=as_row,
        index=index,
    )


def carried_gain(asked: GainQuestion, **changes: Any) -> Question | None:
    """Return the gain question that the student's earlier answers lead to, unless it is trivial."""
    problem = asked.problem
    changes = {name: value for name, value in changes.items() if value is not None}
    if all(value == getattr(problem, name) for name, value in changes.items()):
        return None
    theirs = replace(problem, must_behave=True, **changes)
    same_task = theirs.shape == problem.shape and theirs.fixed.degree() == problem.fixed.degree()
    if not same_task or not theirs.possible or is_zero(theirs.reference):
        return None
    return replace(asked, problem=theirs)
