"""How far a typed number may be from the number that it stands for."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal

from flint import fmpq

Digits = int | Literal["exact"]

DEFAULT_DIGITS = 3
MOST_DIGITS = 30  # irrational data are known to 40
FEWEST_COUNTED = 2
ONE = fmpq(1)
NEGLIGIBLE = fmpq(1, 10**9)


@lru_cache(maxsize=256)
def power_of_ten(exponent: int) -> fmpq:
    return fmpq(10) ** exponent


def decimal_exponent(size: fmpq) -> int:
    """Return the k with 10ᵏ ≤ size < 10ᵏ⁺¹."""
    logarithm = math.log10(int(size.p)) - math.log10(int(size.q))
    nearest = round(logarithm)
    if abs(logarithm - nearest) > 1e-6:
        return math.floor(logarithm)
    return nearest - (size < power_of_ten(nearest))


def last_place(size: fmpq, digits: int) -> fmpq:
    """Return one unit in the given significant digit of a positive number."""
    return power_of_ten(decimal_exponent(size) - digits + 1)


def allowances(entries: Sequence[fmpq], digits: int) -> list[fmpq]:
    """Return the allowance of each entry. One that is as good as zero leans on the largest."""
    sizes = list(map(abs, entries))
    largest = max(sizes, default=ONE)
    negligible = largest * NEGLIGIBLE
    of_zero = power_of_ten(-digits) * min(largest, ONE)
    return [last_place(size, digits) if size and size >= negligible else of_zero for size in sizes]


def evident_allowances(entries: Sequence[float], digits: int) -> list[fmpq] | None:
    """Return `allowances`, unless an entry is NaN, tiny, or too near a power of ten to tell."""
    sizes, widths = list(map(abs, entries)), []
    tiny = 2e-9 * max(sizes)
    for size in sizes:
        if not size > tiny:
            return None
        exponent, rest = divmod(math.log10(size), 1)
        if not 1e-6 < rest < 1 - 1e-6:
            return None
        widths.append(power_of_ten(int(exponent) - digits + 1))
    return widths


def digits_short(typed: Iterable[int | None], digits: int) -> list[int]:
    """Return how many fewer digits than asked each entry counts as having."""
    return [0 if has is None else max(0, digits - max(has, FEWEST_COUNTED)) for has in typed]


def widened(widths: Sequence[fmpq], short: Sequence[int]) -> list[fmpq]:
    """Return the allowances of entries that are `short` of the digits asked."""
    return [width * power_of_ten(k) if k else width for width, k in zip(widths, short, strict=True)]
