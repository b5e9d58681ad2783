"""The quick way to roots: floating point, accepted only when an error bound vouches for it.

Up to degree four the classical formulas serve, at a quarter of the cost of calling LAPACK.
"""

import math
from collections.abc import Callable

import numpy as np
from flint import fmpq_poly

from grader.control.root_search import ACCURACY

# Ratios beyond 2^±RANGE_BITS leave floating point no room to work.
RANGE_BITS = 330


def floating_roots(p: fmpq_poly) -> list[complex] | None:
    """Return the roots of a square-free p, or None if they may be inaccurate.

    They are found as offsets from their mean, which is taken out exactly, to keep a cluster sharp.
    """
    n = p.degree()
    mean = -p[n - 1] / (n * p[n])
    centred = p(fmpq_poly([mean, 1])).numer()
    whole = list(map(int, centred.coeffs()[::-1]))
    if centred.height_bits() > RANGE_BITS and _is_out_of_range(whole):
        return None
    descending = [c / whole[0] for c in whole]
    try:
        centre = int(mean.p) / int(mean.q)
        offsets = _FORMULAS.get(n, _eigenvalues)(*descending[2:])
        for offset in offsets:
            if offset.imag >= 0:
                error = _error_bound(descending, offset) + 1e-16 * abs(centre)
                if not error <= 10 * ACCURACY * abs(centre + offset):
                    return None
    except (ArithmeticError, ValueError):
        return None
    return [centre + offset for offset in offsets]


def _is_out_of_range(whole: list[int]) -> bool:
    return any(c and abs(c.bit_length() - whole[0].bit_length()) > RANGE_BITS for c in whole)


def _error_bound(descending: list[float], z: complex) -> float:
    """The polynomial begins with xⁿ + 0·xⁿ⁻¹."""
    x = z if z.imag else z.real  # Python multiplies floats several times faster
    value: complex = x
    slope: complex = 1.0
    size = modulus = abs(x)
    for coefficient in descending[2:]:
        slope = slope * x + value
        value = value * x + coefficient
        size = size * modulus + abs(coefficient)
    return (abs(value) + 1e-15 * size) / abs(slope)


def _quadratic(c: float, b: float = 0) -> list[complex]:
    """Return the roots of x² + bx + c."""
    middle, square = -b / 2, b * b / 4 - c
    if square < 0:
        return [complex(middle, math.sqrt(-square)), complex(middle, -math.sqrt(-square))]
    return [complex(middle + math.sqrt(square)), complex(middle - math.sqrt(square))]


def _largest_real_root(p: float, q: float) -> float:
    """Return it for x³ + px + q."""
    discriminant = q * q / 4 + p**3 / 27
    if discriminant > 0:
        u = math.cbrt(-q / 2 - math.copysign(math.sqrt(discriminant), q))
        return u - p / (3 * u)
    radius = math.sqrt(-p / 3)
    return 2 * radius * math.cos(math.acos(max(-1, min(1, -q / (2 * radius**3)))) / 3)


def _cubic(p: float, q: float) -> list[complex]:
    """Return the roots of x³ + px + q."""
    x = _largest_real_root(p, q)
    return [complex(x), *_quadratic(p + x * x, x)]


def _quartic(p: float, q: float, r: float) -> list[complex]:
    """Return the roots of x⁴ + px² + qx + r = (x² + ux + s)(x² − ux + t), after Descartes."""
    square = (
        _largest_real_root(-p * p / 3 - 4 * r, 8 * p * r / 3 - 2 * p**3 / 27 - q * q) - 2 * p / 3
    )
    if square < 1e-6 * abs(p):
        return _eigenvalues(p, q, r)
    u = math.sqrt(square)
    return _quadratic((p + square - q / u) / 2, u) + _quadratic((p + square + q / u) / 2, -u)


def _eigenvalues(*coefficients: float) -> list[complex]:
    """Return the roots of xⁿ + axⁿ⁻² + bxⁿ⁻³ + …"""
    companion = np.eye(len(coefficients) + 1, k=-1)
    companion[0, 1:] = [-c for c in coefficients]
    return [complex(z) for z in np.linalg.eigvals(companion).tolist()]


_FORMULAS: dict[int, Callable[..., list[complex]]] = {2: _quadratic, 3: _cubic, 4: _quartic}
