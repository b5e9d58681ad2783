"""Has a linear system a solution inside a box? Decided exactly."""

from bisect import bisect_right
from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from grader.control.matrices import pivot_columns

ZERO, ONE = fmpq(0), fmpq(1)


def solvable_within(M: fmpq_mat, residual: fmpq_mat, widths: Sequence[fmpq]) -> bool:
    """Is there an x with M·x = residual and each |xᵢ| < widths[i] (or xᵢ = 0)?

    There is when the largest μ with M·x = μ·residual and |xᵢ| ≤ widths[i] exceeds 1, which the
    simplex method finds out.
    """
    mu = M.ncols()
    equations = zip(M.tolist(), residual.entries(), strict=True)
    entries = [entry for row, right in equations for entry in (*row, -right)]
    echelon, rank = fmpq_mat(M.nrows(), mu + 1, entries).rref()
    rows = dict(zip(pivot_columns(echelon, rank), echelon.tolist(), strict=False))
    if mu in rows:
        return False
    simplex = _Simplex(rows, [*widths, fmpq(2)])
    while simplex.values[mu] <= ONE:
        move = simplex.way_to_raise(mu)
        if move is None:
            return False
        simplex.advance(*move)
    return True


def fewest_off_line(point: list[fmpq], direction: list[fmpq], widths: Sequence[fmpq]) -> int:
    """Return how few entries of point + t·direction need reach their widths, at the best t."""
    off, lows, highs = 0, [], []
    for start, rate, width in zip(point, direction, widths, strict=True):
        if rate:
            middle, spread = start / rate, abs(width / rate)
            lows.append(middle - spread)
            highs.append(middle + spread)
        elif abs(start) >= width:
            off += 1
    if not lows or max(lows) < min(highs):
        return off
    lows.sort()
    highs.sort()
    # Just past the k-th low end, k intervals have begun, and some of them have ended.
    most = max([begun - bisect_right(highs, low) for begun, low in enumerate(lows, 1)])
    return off + len(lows) - most


class _Simplex:
    """The equations row·values = 0, each solved for its key. Bland's rule rules out cycles."""

    def __init__(self, rows: dict[int, list[fmpq]], bounds: list[fmpq]) -> None:
        self.rows = rows
        self.bounds = bounds
        self.values = [ZERO] * len(bounds)

    def way_to_raise(self, goal: int) -> tuple[int, int] | None:
        """Return a free variable, and the direction in which it raises `goal`."""
        if goal not in self.rows:
            return goal, 1
        for free, weight in enumerate(self.rows[goal]):
            direction = -1 if weight > ZERO else 1
            if weight and free != goal and self.values[free] * direction < self.bounds[free]:
                return free, direction
        return None

    def advance(self, free: int, direction: int) -> None:
        """Move a free variable until it, or one that depends on it, meets its bound."""
        rates = {key: row[free] for key, row in self.rows.items() if row[free]}
        rates[free] = -ONE
        if direction > 0:
            rates = {key: -rate for key, rate in rates.items()}
        step, blocking = min((self._room(key, rate), key) for key, rate in rates.items())
        for key, rate in rates.items():
            self.values[key] += rate * step
        if blocking != free:
            self._exchange(blocking, free)

    def _room(self, key: int, rate: fmpq) -> fmpq:
        bound = self.bounds[key] if rate > ZERO else -self.bounds[key]
        return (bound - self.values[key]) / rate

    def _exchange(self, leaving: int, entering: int) -> None:
        old = self.rows.pop(leaving)
        pivot = [entry / old[entering] for entry in old]
        for key, row in self.rows.items():
            if weight := row[entering]:
                self.rows[key] = [a - weight * b for a, b in zip(row, pivot, strict=True)]
        self.rows[entering] = pivot
