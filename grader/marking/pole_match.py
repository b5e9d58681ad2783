"""Are the roots of one polynomial each near a root of another?

Floating point cannot tell, at a repeated root. So the polynomial is first moved, exactly, to
each cluster of the roots asked, and magnified until the tolerance is of size one.
"""

import math
from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_poly

from grader.control.matrices import to_float
from grader.control.polynomials import Point
from grader.control.root_search import exact, polished, search_roots
from grader.control.roots import roots_of_irreducible
from grader.marking.pairing import most_pairs

CENTRE_BITS = 130
INSIDE = 1 - 1e-6  # a root on the very edge is off target
SAFELY_MORE = fmpq(1001, 1000)  # a modulus is rounded


@dataclass(frozen=True)
class _Pole:
    centre: Point
    modulus: fmpq


class PoleMatcher:
    """The roots of `asked`, ready to be compared. None of them is zero."""

    def __init__(self, asked: fmpq_poly) -> None:
        self.asked = asked
        self.poles = [
            _Pole(centre, _modulus(centre))
            for factor, multiplicity in asked.factor(monic=True)[1]
            for centre in _accurate_roots(factor) * multiplicity
        ]
        self.envelope = math.prod(
            (fmpq_poly([pole.modulus, 1]) for pole in self.poles), start=fmpq_poly([1])
        )
        self._bounds: dict[int, list[tuple[fmpq, fmpq]]] = {}

    def matches(self, reached: fmpq_poly, tolerance: fmpq) -> bool:
        """Can the roots be paired so that each is off by less than tolerance·|λ|?"""
        n = len(self.poles)
        for k, change in enumerate((reached - self.asked).coeffs()):
            if abs(change) > ((1 + tolerance) ** (n - k) - 1) * self.envelope[k]:
                return False
        if any(abs(reached(x)) > most for x, most in self._largest_values(tolerance)):
            return False
        return all(
            _cluster_matches(reached, cluster, tolerance)
            for cluster in self._clusters(tolerance)
            if any(pole.centre[1] >= 0 for pole in cluster)
        )

    def _largest_values(self, tolerance: fmpq) -> list[tuple[fmpq, fmpq]]:
        """Each real root x, and a bound on |p(x)| = Π|x − root| for every monic p that matches."""
        key = int(1 / tolerance)
        if key not in self._bounds:
            reach = fmpq(1, key)  # at least the tolerance
            self._bounds[key] = [
                (x, math.prod(_farthest(pole, x, reach) for pole in self.poles) * SAFELY_MORE)
                for x, y in (pole.centre for pole in self.poles)
                if not y
            ]
        return self._bounds[key]

    def _clusters(self, tolerance: fmpq) -> list[list[_Pole]]:
        """Group the poles whose discs overlap, since these compete for the same roots."""
        clusters: list[list[_Pole]] = []
        for pole in self.poles:
            joined, apart = [pole], []
            for cluster in clusters:
                if any(_overlap(pole, other, tolerance) for other in cluster):
                    joined += cluster
                else:
                    apart.append(cluster)
            clusters = [*apart, joined]
        return clusters


def _accurate_roots(factor: fmpq_poly) -> list[Point]:
    return roots_of_irreducible(factor) or [
        polished(factor, root, CENTRE_BITS) for root in search_roots(factor)
    ]


def _modulus(point: Point) -> fmpq:
    smaller, larger = sorted(map(abs, point))
    return larger * exact(math.hypot(1, to_float(smaller / larger))) if smaller else larger


def _offset(point: Point, origin: Point) -> Point:
    return point[0] - origin[0], point[1] - origin[1]


def _farthest(pole: _Pole, x: fmpq, tolerance: fmpq) -> fmpq:
    return _modulus((pole.centre[0] - x, pole.centre[1])) + tolerance * pole.modulus


def _overlap(a: _Pole, b: _Pole, tolerance: fmpq) -> bool:
    return _modulus(_offset(a.centre, b.centre)) < tolerance * (a.modulus + b.modulus)


def _cluster_matches(reached: fmpq_poly, cluster: list[_Pole], tolerance: fmpq) -> bool:
    origin = cluster[0].centre
    discs = [(_offset(pole.centre, origin), tolerance * pole.modulus) for pole in cluster]
    unit = max(_modulus(offset) + radius for offset, radius in discs)
    found = _magnified_roots(reached, origin, unit)
    candidates = []
    for (x, y), radius in discs:
        centre, reach = complex(to_float(x / unit), to_float(y / unit)), to_float(radius / unit)
        candidates.append([k for k, z in enumerate(found) if abs(z - centre) < INSIDE * reach])
    return most_pairs(candidates) == len(cluster)


def _magnified_roots(p: fmpq_poly, origin: Point, unit: fmpq) -> list[complex]:
    """Return the roots w of p(origin + unit·w). Only those with |w| ≲ 1 are accurate."""
    line, height = fmpq_poly([origin[0], unit]), origin[1]
    real = imaginary = fmpq_poly()
    for coefficient in reversed(p.coeffs()):
        real, imaginary = (
            real * line - imaginary * height + coefficient,
            imaginary * line + real * height,
        )
    largest = max(map(abs, real.coeffs() + imaginary.coeffs()))
    descending = [
        complex(to_float(real[k] / largest), to_float(imaginary[k] / largest))
        for k in range(p.degree(), -1, -1)
    ]
    while abs(descending[0]) < 1e-14:
        del descending[0]
    return [complex(z) for z in np.roots(descending)]
