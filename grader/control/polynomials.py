"""Polynomials from poles, and exact tests of where their roots lie."""

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_poly, fmpz

# A complex number with rational parts: (real, imaginary).
Point = tuple[fmpq, fmpq]

_MINUS_S, _S_PLUS_ONE = fmpq_poly([0, -1]), fmpq_poly([1, 1])


def from_poles(poles: Iterable[int | fmpq | Point]) -> fmpq_poly:
    """Return the monic polynomial with these roots. Complex ones come in conjugate pairs."""
    polynomial, upper, lower = fmpq_poly([1]), [], []
    for pole in poles:
        real, imaginary = pole if isinstance(pole, tuple) else (fmpq(pole), fmpq(0))
        if not imaginary:
            polynomial *= fmpq_poly([-real, 1])
        elif imaginary > 0:
            polynomial *= with_conjugate((real, imaginary))
            upper.append((real, imaginary))
        else:
            lower.append((real, -imaginary))
    if sorted(upper) != sorted(lower):
        raise ValueError("a complex pole is listed without its conjugate")
    return polynomial


def with_conjugate(point: Point) -> fmpq_poly:
    real, imaginary = point
    return fmpq_poly([real * real + imaginary * imaginary, -2 * real, 1])


def second_order(wn: int | fmpq, zeta: int | fmpq) -> fmpq_poly:
    """Return s² + 2ζωₙ·s + ωₙ²."""
    return fmpq_poly([wn * wn, 2 * zeta * wn, 1])


def deadbeat(n: int) -> fmpq_poly:
    return fmpq_poly([0] * n + [1])


def monic(p: fmpq_poly) -> fmpq_poly:
    return p / p.leading_coefficient()


def mirrored(p: fmpq_poly) -> fmpq_poly:
    """Return the monic polynomial whose roots are those of p, negated."""
    return monic(p(_MINUS_S))


def about_rest(p: fmpq_poly, discrete: bool) -> fmpq_poly:
    """Return p in powers of s, or of (z − 1): a root's size is then the speed of its mode."""
    return p(_S_PLUS_ONE) if discrete else p


def is_stable(p: fmpq_poly, discrete: bool) -> bool:
    """Are all roots strictly in the left half-plane or, in discrete time, the unit circle?"""
    if discrete:
        degree = p.degree()
        p = circle_to_half_plane(p, degree)
        if p.degree() < degree:  # a root at z = 1
            return False
    whole = p.numer() if p.leading_coefficient() > 0 else -p.numer()
    return _passes_routh(whole.coeffs()[::-1])


def circle_to_half_plane(p: fmpq_poly, degree: int) -> fmpq_poly:
    """Return (w − 1)^degree · p((w + 1)/(w − 1)), which is linear in p."""
    shifted = p(fmpq_poly([1, 2]))
    return fmpq_poly([shifted[degree - k] for k in range(degree + 1)])(fmpq_poly([-1, 1]))


def _passes_routh(descending: Sequence[fmpz]) -> bool:
    """Routh's table without fractions: each row begins with a Hurwitz determinant."""
    if min(descending) <= 0:
        return False
    if len(descending) <= 5:  # up to degree four it comes down to one inequality
        a, b, c, d, e = [*descending, *[fmpz(0)] * 4][:5]
        return len(descending) <= 3 or d * (b * c - a * d) > b * b * e
    above, row = list(descending[0::2]), list(descending[1::2])
    divisors = [fmpz(1), fmpz(1)]
    while len(above) > 1:
        padded = zip(above[1:], [*row[1:], fmpz(0)], strict=False)
        below = [(row[0] * a - above[0] * b) // divisors[-2] for a, b in padded]
        if below[0] <= 0:
            return False
        divisors.append(row[0])
        above, row = row, below
    return True
