"""Questions about a closed loop, which build on the student's own gains."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from flint import fmpq, fmpq_mat

from grader.control.matrices import hstack, submatrix
from grader.control.polynomials import Point
from grader.control.transfer import lowest_terms
from grader.exercises.closed_loop import LOOP, ClosedLoop, Coordinates
from grader.exercises.questions import values
from grader.exercises.questions.propagation import derived_question
from grader.exercises.questions.question import PropertyQuestion, Question, Work
from grader.exercises.questions.slips import is_negligible
from grader.exercises.typeset import neat
from grader.marking.properties import Finding
from grader.marking.properties.finding import ROUNDED
from grader.marking.properties.rounding import half_last_place

Build = Callable[[ClosedLoop], Question]


def scale_question(reference: ClosedLoop) -> Question:
    prompt = r"Find the $\alpha$ that gives unit static gain from $r$ to $y$."
    setting = reference.law.setting
    return _on_gains(
        reference, lambda loop: values.number_question(setting, prompt, r"\alpha", loop.scale), "K"
    )


def state_matrix_question(reference: ClosedLoop, coordinates: Coordinates) -> Question:
    state = r"$(x, e)$, where $e = x - \hat{x}$" if coordinates == "error" else r"$(x, \hat{x})$"
    prompt = f"Find the state matrix of the closed loop in the coordinates {state}."

    def matrix(gains: fmpq_mat) -> fmpq_mat:
        K, L = (submatrix(gains, range(gains.nrows()), [k]) for k in range(2))
        return replace(reference, K=K.transpose(), L=L).matrix(coordinates)

    def build(loop: ClosedLoop) -> Question:
        gains = hstack(loop.K.transpose(), loop.L)
        rounded = loop != reference and any(map(half_last_place, gains.entries()))
        question = derived_question(loop.law.setting, matrix, gains, rounded)
        return replace(question, prompt=prompt, symbol=LOOP)

    return _on_gains(reference, build, "K", "L")


def separation_question(reference: ClosedLoop) -> Question:
    prompt, setting = "Give all the eigenvalues of the closed loop.", reference.law.setting

    def build(loop: ClosedLoop) -> Question:
        plain = values.eigenvalues_question(setting, prompt, r"\lambda", loop.polynomial)
        assert isinstance(plain, PropertyQuestion)

        def check(typed: list[Point]) -> Finding:
            finding = plain.check(typed)
            aimed = not finding.correct and loop.was_aimed_at(typed, setting.digits)
            return ROUNDED if aimed else finding

        return plain if loop == reference else replace(plain, check=check)

    def with_chosen_poles(work: Work) -> Question | None:
        """One who slipped in a gain for a region lists the poles that were aimed at."""
        if reference.observer.region is None or work.get("L") is None or work.is_right("L"):
            return None
        question = build(reference)
        assert isinstance(question, PropertyQuestion)

        def check(typed: list[Point]) -> Finding:
            return (
                ROUNDED if reference.is_asked_for(typed, setting.digits) else question.check(typed)
            )

        return replace(question, check=check)

    return _on_gains(reference, build, "K", "L", more=(with_chosen_poles,))


def response_question(reference: ClosedLoop) -> Question:
    prompt = "Find the transfer function of the closed loop from $r$ to $y$."
    setting = reference.law.setting

    def build(loop: ClosedLoop, scale: fmpq | None = None) -> Question:
        ratio = loop.transfer_function(scale or loop.scale)
        ask = partial(values.transfer_function_question, setting, prompt, f"H({setting.variable})")
        above, below = (neat(side, setting.digits) for side in lowest_terms(ratio))
        shown = ask((above, below))
        return replace(ask(ratio), written=shown.written)

    def from_their_scale(work: Work) -> Question | None:
        loop, scale = _their_loop(reference, work, "K"), work.get("alpha")
        return build(loop, scale) if loop and scale else None

    def with_their_scale(work: Work) -> Question | None:
        """For one who wrote down the poles that were asked for, whatever their gain."""
        scale = work.get("alpha")
        return build(reference, scale) if scale else None

    return _on_gains(reference, build, "K", more=(with_their_scale, from_their_scale))


def _their_loop(reference: ClosedLoop, work: Work, *names: str) -> ClosedLoop | None:
    gains = {name: gain for name in names if (gain := work.get(name)) is not None}
    for name, gain in gains.items():
        if not work.is_right(name) and is_negligible(gain, getattr(reference, name)):
            return None
    return replace(reference, **gains)


def _on_gains(
    reference: ClosedLoop,
    build: Build,
    *names: str,
    more: tuple[Callable[[Work], Question | None], ...] = (),
) -> Question:
    """Where many gains are right, the student's replaces the reference; a wrong one is carried."""
    unique = {"K": reference.law.problem.unique, "L": reference.observer.unique}

    def carried(work: Work) -> Question | None:
        loop = _their_loop(reference, work, *names)
        try:
            return None if loop is None or loop == reference else build(loop)
        except ValueError:  # their loop has no static gain
            return None

    def own(work: Work) -> Question:
        chosen = [name for name in names if not unique[name] and work.is_right(name)]
        question = build(_their_loop(reference, work, *chosen) or reference)
        return replace(question, second_chances=(carried, *more))

    return build(reference).based_on(own)
