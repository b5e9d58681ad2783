"""The rule: is a typed gain valid, or a rounding of any gain that is?"""

import math
from enum import Enum, auto

from flint import fmpq, fmpq_mat, fmpq_poly

from grader.control.polynomials import mirrored
from grader.marking.allowances import (
    DEFAULT_DIGITS,
    allowances,
    digits_short,
    evident_allowances,
    last_place,
    power_of_ten,
    widened,
)
from grader.marking.budget import Budget, Undecided
from grader.marking.design import Design
from grader.marking.lazy import lazy
from grader.marking.problem import GainProblem, Misreading
from grader.marking.regions import Region
from grader.marking.screen import ordinary_floats, width_bounds
from grader.marking.slips import Slip


class Standing(Enum):
    EXACT = auto()
    CLOSE = auto()  # correct, unless "exact" is asked
    FEW_DIGITS = auto()  # right to the digits it has, which are too few
    UNSTABLE = auto()  # within the allowances, but unstable as typed
    WRONG = auto()


class TypedGain:
    """A gain's entries, row by row, and how many digits `short` of those asked each was typed."""

    def __init__(self, entries: list[fmpq], short: list[int], digits: int) -> None:
        self.entries, self.short, self.digits = entries, short, digits
        self.floats = ordinary_floats(entries)
        self.width_bounds = width_bounds(self.floats, short, digits)
        self.off_line: dict[Design, int] = {}

    @lazy
    def widths(self) -> list[fmpq]:
        """The allowances at the digits asked, before any cap."""
        return evident_allowances(self.floats, self.digits) or allowances(self.entries, self.digits)

    @lazy
    def largest(self) -> fmpq:
        return max(map(abs, self.entries))

    def without(self, slip: Slip[fmpq_mat]) -> "TypedGain":
        """Neither order nor sign changes an allowance, so those are worked out only once."""
        if slip.order is None and slip.sign > 0:
            return self
        undone = TypedGain(slip.undone(self.entries), slip.reordered(self.short), self.digits)
        vars(undone).update(widths=slip.reordered(self.widths), largest=self.largest)
        return undone


class Rule:
    """Judges one answer, within one budget. Raises Undecided when that runs out."""

    def __init__(self, problem: GainProblem) -> None:
        self.problem = problem
        self.digits = DEFAULT_DIGITS if problem.digits == "exact" else problem.digits
        self.budget = Budget()
        self._tolerance = power_of_ten(-self.digits)
        self._wide_tolerance = power_of_ten(1 - self.digits)
        # A region leaves the sum of the poles open.
        speed = math.inf if problem.region else problem.design.target.total_speed
        self._pole_slack = 10.0 ** (1 - self.digits) * speed

    def typed(self, entries: list[fmpq], digits: list[int | None]) -> TypedGain:
        return TypedGain(entries, digits_short(digits, self.digits), self.digits)

    def accepts(self, standing: Standing) -> bool:
        if standing is Standing.CLOSE:
            return self.problem.digits != "exact" or self.problem.region is not None
        return standing is Standing.EXACT

    def standing(self, gain: TypedGain, reached: fmpq_poly | None = None) -> Standing:
        """`reached` is the gain's polynomial, where the caller has it already."""
        if self.problem.screen.rules_out(gain.floats, gain.width_bounds, self._pole_slack):
            return Standing.WRONG
        return self._standing_for(self.problem.design, gain, False, reached)

    def explains(self, misreading: Misreading, gain: TypedGain) -> bool:
        """Would the gain be correct, were the problem as the student took it?"""
        slip, design, screen = misreading
        if screen.rules_out(gain.floats, gain.width_bounds, self._pole_slack):
            return False
        return self.accepts(self._standing_for(design, gain.without(slip), slip.mirrored))

    def _standing_for(
        self, design: Design, gain: TypedGain, mirror: bool, reached: fmpq_poly | None = None
    ) -> Standing:
        region = self.problem.region
        reached = reached or design.polynomial(self.matrix(gain))
        if region is not None:
            if design.fixed != self.problem.fixed:
                return Standing.WRONG
            movable = reached // design.fixed
            return self._standing_in(region, mirrored(movable) if mirror else movable)
        if reached == design.target.polynomial:
            return Standing.EXACT
        if not design.solvable:
            return Standing.WRONG
        try:
            return self._standing_as_rounded(design, gain, reached)
        except Undecided:
            if design.target.is_hit(reached, self._tolerance) and design.target.is_safe(reached):
                return Standing.CLOSE
            raise

    def capped_widths(self, design: Design, gain: TypedGain) -> list[fmpq]:
        """No allowance exceeds that of the largest number that is not oversized."""
        if gain.largest <= design.size_limit:
            return gain.widths
        limit = design.size_limit
        cap = last_place(limit, self.digits) if limit else self._tolerance
        return [min(width, cap) for width in gain.widths]

    def matrix(self, gain: TypedGain) -> fmpq_mat:
        return fmpq_mat(*self.problem.shape, gain.entries)

    def entries_off_line(self, design: Design, gain: TypedGain) -> int:
        """For a design with a `line`. The verdict and the diagnosis both ask."""
        if design not in gain.off_line:
            gain.off_line[design] = design.entries_off_line(
                gain.entries, self.capped_widths(design, gain)
            )
        return gain.off_line[design]

    def _is_rounding(self, design: Design, gain: TypedGain) -> bool:
        if design.line is not None:
            return not self.entries_off_line(design, gain)
        widths = self.capped_widths(design, gain)
        return design.has_valid_gain_near(self.matrix(gain), widths, self.budget)

    def _standing_as_rounded(self, design: Design, gain: TypedGain, reached: fmpq_poly) -> Standing:
        target, oversized = design.target, gain.largest > design.size_limit
        barred = (oversized or self.problem.must_behave) and not target.is_behaved(reached)

        if not barred and self._is_rounding(design, gain):
            return Standing.CLOSE if target.is_safe(reached) else Standing.UNSTABLE
        nearly_hit = target.is_hit(reached, self._wide_tolerance) and target.is_safe(reached)
        if nearly_hit and target.is_hit(reached, self._tolerance):
            return Standing.CLOSE
        if nearly_hit if barred else any(gain.short):
            wider = widened(self.capped_widths(design, gain), gain.short)
            if design.has_valid_gain_near(self.matrix(gain), wider, self.budget):
                return Standing.CLOSE if nearly_hit else Standing.FEW_DIGITS
        return Standing.WRONG

    def _standing_in(self, region: Region, movable: fmpq_poly) -> Standing:
        if not region.contains(movable, self.problem.discrete):
            return Standing.WRONG
        inside = region.contains(movable, self.problem.discrete, slack=fmpq(0))
        return Standing.EXACT if inside else Standing.CLOSE
