"""The polynomial that is asked for, and what it means to come close to it."""

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from grader.control.polynomials import about_rest, is_stable
from grader.control.roots import roots
from grader.marking.lazy import lazy
from grader.marking.pole_match import PoleMatcher

VISIBLY_OFF = 0.01


class Target:
    def __init__(self, polynomial: fmpq_poly, discrete: bool) -> None:
        self.polynomial = polynomial
        self.discrete = discrete

    @lazy
    def poles(self) -> list[complex]:
        return roots(self.polynomial)

    @lazy
    def stable(self) -> bool:
        return is_stable(self.polynomial, self.discrete)

    @lazy
    def total_speed(self) -> float:
        """An upper bound on Σ|λ| (Σ|1 − λ| in discrete time), which holds for −λ too."""
        return 1.001 * sum(abs(pole.real) + abs(pole.imag) + self.discrete for pole in self.poles)

    def is_safe(self, reached: fmpq_poly) -> bool:
        """Is `reached` stable, wherever the target is?"""
        return is_stable(reached, self.discrete) or not self.stable

    def is_behaved(self, reached: fmpq_poly) -> bool:
        """Is it safe, with each coefficient within a quarter of the target's?"""
        changes = (about_rest(reached, self.discrete) - self._about_rest).coeffs()
        near = all(abs(change) <= most for change, most in zip(changes, self.leeway, strict=False))
        return near and self.is_safe(reached)

    def is_hit(self, reached: fmpq_poly, tolerance: fmpq) -> bool:
        """Is each pole off by less than tolerance·|λ|? One asked at rest must be exactly there."""
        reached, at_rest = about_rest(reached, self.discrete), self._poles_at_rest
        if reached.truncate(at_rest):
            return False
        reached = reached.right_shift(at_rest)
        product_error = abs(reached[0] / self._about_rest[at_rest] - 1)
        if product_error > (1 + tolerance) ** reached.degree() - 1:
            return False
        return self._matcher.matches(reached, tolerance)

    def is_visibly_missed(self, reached: Sequence[complex]) -> bool:
        """Would a student who compares the two lists of poles see a difference?"""
        for z in reached:
            for centre, radius in self._visible_discs:
                if abs(z / 4 - centre) <= radius:
                    break
            else:
                return True
        return False

    @lazy
    def _visible_discs(self) -> list[tuple[complex, float]]:
        """Discs round the poles, at a quarter of the scale so that no distance overflows."""
        speeds = {pole / 4: abs((pole - self.discrete) / 4) for pole in self.poles}
        at_rest = max(speeds.values()) / 10 or 1
        return [(centre, VISIBLY_OFF * (speed or at_rest)) for centre, speed in speeds.items()]

    @lazy
    def leeway(self) -> list[fmpq]:
        """How far each coefficient, in powers of s or z − 1, may move in a gain that behaves."""
        coefficients = self._about_rest.coeffs()
        return [(abs(c) or self._stand_in[k]) / 4 for k, c in enumerate(coefficients)]

    @lazy
    def _stand_in(self) -> fmpq_poly:
        """Sizes for coefficients that are zero, as only those of an unstable target can be.

        They are those of stable poles of the same speeds; a pole at rest counts as a tenth of
        the slowest other.
        """
        slowest = min((pole.modulus for pole in self._matcher.poles), default=fmpq(1))
        resting = [fmpq_poly([slowest / 10, 1])] * self._poles_at_rest
        return math.prod(resting, start=self._matcher.envelope)

    @lazy
    def _about_rest(self) -> fmpq_poly:
        return about_rest(self.polynomial, self.discrete)

    @lazy
    def _poles_at_rest(self) -> int:
        return next(k for k, coefficient in enumerate(self._about_rest.coeffs()) if coefficient)

    @lazy
    def _matcher(self) -> PoleMatcher:
        return PoleMatcher(self._about_rest.right_shift(self._poles_at_rest))
