"""A quick way to see that a gain is wrong: its poles do not even have the right sum.

The trace is linear in L, so this costs one dot product. It only ever rules out, and with a
margin, so floating point is safe here.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from operator import mul

from flint import fmpq

# Products of two such numbers neither overflow nor vanish.
ORDINARY_BITS = 450
NOISE = 1e-12


def ordinary_floats(values: Iterable[fmpq]) -> list[float]:
    """Return floats, with NaN for an extreme number, since NaN rules nothing out."""
    return [float(value) if value.height_bits() < ORDINARY_BITS else math.nan for value in values]


def width_bounds(entries: list[float], short: list[int], digits: int) -> list[float]:
    """Bound the allowances at the digits that each entry has, rounding errors included."""
    sizes = list(map(abs, entries))
    largest = max(sizes) + 0 * sum(sizes)  # NaN if any is
    return [
        (size if size > 2e-9 * largest else size + min(largest, 1))
        * (10.0 ** (fewer + 1 - digits) + NOISE)
        for size, fewer in zip(sizes, short, strict=True)
    ]


@dataclass(slots=True)
class TraceScreen:
    """The entries of a valid gain, so weighted, sum to `total`."""

    weights: list[float]
    total: float

    def rules_out(self, entries: list[float], widths: list[float], pole_slack: float) -> bool:
        """Is the sum further off than `widths` in the entries, or `pole_slack`, can explain?"""
        miss = abs(sum(map(mul, entries, self.weights)) - self.total) - NOISE * abs(self.total)
        return miss > pole_slack and miss > sum(map(abs, map(mul, widths, self.weights)))
