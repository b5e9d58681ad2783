"""Roots of exact polynomials, as numbers to show.

Repeated factors are split off exactly first, because floating point finds a root of
multiplicity m to only one m-th of its digits.
"""

from operator import attrgetter

from flint import fmpq, fmpq_poly

from grader.control.floating_roots import floating_roots
from grader.control.matrices import to_float
from grader.control.polynomials import Point
from grader.control.root_search import ACCURACY, search_roots

_REAL_THEN_IMAGINARY = attrgetter("real", "imag")


def roots(p: fmpq_poly) -> list[complex]:
    """Return all roots, finite and to about seven digits, from the slowest to decay."""
    if p.degree() > 0 and p.gcd(p.derivative()).is_one():
        found = _simple_roots(p)
    else:
        factors = p.factor_squarefree()[1]
        found = [root for factor, times in factors for root in _simple_roots(factor) * times]
    return sorted(found, key=_REAL_THEN_IMAGINARY, reverse=True)


def rational_roots(p: fmpq_poly) -> list[Point] | None:
    """Return all roots exactly, or None if one has an irrational part."""
    found: list[Point] = []
    for factor, multiplicity in p.factor(monic=True)[1]:
        points = roots_of_irreducible(factor)
        if points is None:
            return None
        found += points * multiplicity
    return sorted(found, reverse=True)


def roots_of_irreducible(factor: fmpq_poly) -> list[Point] | None:
    """Return the roots of a monic irreducible factor, if their parts are rational."""
    if factor.degree() == 1:
        return [(-factor[0], fmpq(0))]
    real = -factor[1] / 2
    square = factor[0] - real * real
    if factor.degree() > 2 or square < 0 or not (square.p * square.q).is_square():
        return None
    return [(real, square.sqrt()), (real, -square.sqrt())]


def _simple_roots(factor: fmpq_poly) -> list[complex]:
    if factor.degree() == 1:
        return [complex(to_float(-factor[0] / factor[1]))]
    if not factor[0]:
        return [0j, *_simple_roots(factor.right_shift(1))]
    return floating_roots(factor) or _in_conjugate_pairs(search_roots(factor))


def _in_conjugate_pairs(points: list[Point]) -> list[complex]:
    """Restore the symmetry of a real polynomial's roots, and drop parts that are only noise."""
    found = []
    for x, y in points:
        noise = (abs(x) + abs(y)) / round(0.1 / ACCURACY)
        found.append(complex(*(to_float(part) if abs(part) > noise else 0 for part in (x, y))))
    upper, real = [z for z in found if z.imag > 0], [z for z in found if not z.imag]
    paired = real + upper + [z.conjugate() for z in upper]
    return paired if len(paired) == len(found) else found
