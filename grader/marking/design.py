"""One placement task: give F − L·H the target polynomial.

A problem is one such task, and so is each misreading of it that a diagnosis looks for.
"""

from collections.abc import Sequence
from operator import sub

from flint import fmpq, fmpq_mat, fmpq_poly

from grader.control.gains import smallest_gain
from grader.control.matrices import largest_entry, null_space
from grader.control.observability import ObservablePart, observable_part
from grader.marking.budget import Budget
from grader.marking.feasibility import fewest_off_line, solvable_within
from grader.marking.lazy import lazy
from grader.marking.search import Search, linearised
from grader.marking.target import Target

OVERSIZE_FACTOR = 10


class Design:
    """H carries the sign of the convention."""

    def __init__(
        self,
        F: fmpq_mat,
        H: fmpq_mat,
        target: Target,
        part: ObservablePart[fmpq_mat] | None = None,
    ) -> None:
        self.F, self.H, self.target = F, H, target
        self._known_part = part
        self.one_output = H.nrows() == 1

    @lazy
    def part(self) -> ObservablePart[fmpq_mat]:
        return self._known_part or observable_part(self.F, self.H)

    @lazy
    def fixed(self) -> fmpq_poly:
        return fixed_polynomial(self.F, self.part)

    @lazy
    def movable(self) -> fmpq_poly:
        return self.target.polynomial // self.fixed

    @lazy
    def solvable(self) -> bool:
        return not self.target.polynomial % self.fixed

    @lazy
    def unique(self) -> bool:
        return self.one_output and self.fixed.is_one()

    @lazy
    def line(self) -> list[fmpq] | None:
        """The direction of the valid gains, if they are one line; zero, if they are one point."""
        if self.unique:
            return [fmpq(0)] * self.F.nrows()
        on_a_line = self.one_output and self.fixed.degree() == 1
        return null_space(self.part.P).entries() if on_a_line else None

    @lazy
    def reference(self) -> fmpq_mat:
        return smallest_gain(self.part, self.movable)

    @lazy
    def size_limit(self) -> fmpq:
        """An answer with an entry beyond this is oversized."""
        return OVERSIZE_FACTOR * largest_entry(self.reference)

    def polynomial(self, L: fmpq_mat) -> fmpq_poly:
        return (self.F - L * self.H).charpoly()

    def has_valid_gain_near(self, L: fmpq_mat, widths: Sequence[fmpq], budget: Budget) -> bool:
        """Does a valid gain lie strictly within `widths` of every entry of L?"""
        if self.line is not None:
            return not self.entries_off_line(L.entries(), widths)
        if not any(widths):
            return False
        if self.one_output:
            return solvable_within(*self.equations_at(L, budget), widths)
        return Search(self.part, self.movable, L, widths, budget).finds_valid_gain()

    def entries_off_line(self, entries: list[fmpq], widths: Sequence[fmpq]) -> int:
        """How many entries, at the fewest, must move by their `widths` or more to reach `line`."""
        assert self.line is not None
        return fewest_off_line(list(map(sub, self._reference_entries, entries)), self.line, widths)

    @lazy
    def _reference_entries(self) -> list[fmpq]:
        return list(self.reference.entries())

    def equations_at(self, L: fmpq_mat, budget: Budget) -> tuple[fmpq_mat, fmpq_mat]:
        """Return J and r: L + x is valid when J·x = r; for several outputs, to first order."""
        if self.one_output:
            return self.part.P, self.part.P * (self.reference - L)
        return linearised(self.part, self.movable, L, budget)


def fixed_polynomial(F: fmpq_mat, part: ObservablePart[fmpq_mat]) -> fmpq_poly:
    if part.A.nrows() == F.nrows():
        return fmpq_poly([1])
    return F.charpoly() // part.A.charpoly()
