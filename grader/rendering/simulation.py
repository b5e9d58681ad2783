"""The curves behind the pictures. A curve that runs away ends in NaN, which is not drawn."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from flint import arb_mat
from numpy.typing import NDArray

if TYPE_CHECKING:
    from grader.exercises.model import Dynamics, Estimator

Array = NDArray[np.float64]

_POINTS = 400
_MOST_SAMPLES = 60
_RUNAWAY = 1e12


def growth_rate(poles: Iterable[complex], discrete: bool) -> float:
    """The exponent of the slowest mode, for a second or a sample: below zero is stable."""
    rates = (math.log(max(size(p), 1e-9)) if discrete else p.real for p in poles)
    return max(rates, default=-math.inf)


def size(pole: complex) -> float:
    return math.hypot(pole.real, pole.imag)  # abs() raises where this overflows


def error_times(dynamics: Dynamics) -> Array:
    """Long enough for the designed observers to settle. A slow attempt may double that."""
    designed = _settling_time(dynamics, ("reference", "comparison")) or 10.0
    attempted = _settling_time(dynamics, ("student",))
    return _times(dynamics, min(max(designed, attempted), 2 * designed))


def _settling_time(dynamics: Dynamics, roles: tuple[str, ...]) -> float:
    """That of the slowest stable estimator in these roles, or zero."""
    rates = (
        growth_rate(e.poles, dynamics.discrete) for e in dynamics.estimators if e.role in roles
    )
    time_constants = 4 + 1.5 * len(dynamics.A)  # repeated poles take longer
    return max((time_constants / -rate for rate in rates if rate < -1e-9), default=0.0)


def tracking_times(dynamics: Dynamics, period: float) -> Array:
    """Two periods, or as long as an unstable plant stays on the page."""
    rate = growth_rate(dynamics.plant_poles, dynamics.discrete)
    return _times(dynamics, min(2 * period, 2.5 / rate) if rate > 1e-9 else 2 * period)


def _times(dynamics: Dynamics, end: float) -> Array:
    if dynamics.discrete:
        return np.arange(min(max(math.ceil(end), len(dynamics.A) + 3), _MOST_SAMPLES) + 1.0)
    return np.linspace(0, end, _POINTS)


def error(estimator: Estimator, times: Array, discrete: bool) -> Array:
    """x − x̂, a row for each time."""
    step = _step(np.array(estimator.F), times[1], discrete)
    with np.errstate(all="ignore"):
        states = _run(step, np.array(estimator.e0), np.zeros((len(times), len(step))))
        return _bounded(states @ np.array(estimator.M).T)


def state(dynamics: Dynamics, times: Array, period: float) -> Array:
    """x under a unit square wave on every input, a row for each time."""
    order = len(dynamics.A)
    # The input, held over each step, is one more state that stays as it is.
    held = np.zeros((order + 1, order + 1))
    held[:order] = np.column_stack([dynamics.A, np.sum(np.array(dynamics.B), axis=1)])
    step = _step(held, times[1], dynamics.discrete)[:order]
    wave = np.where(times % period < period / 2, 1.0, -1.0)
    with np.errstate(all="ignore"):
        return _bounded(
            _run(step[:, :order], np.array(dynamics.x0), np.outer(wave, step[:, order]))
        )


def _step(matrix: Array, interval: float, discrete: bool) -> Array:
    if discrete:
        return matrix
    with np.errstate(all="ignore"):
        scaled = matrix * interval
    if not np.abs(scaled).max() < _RUNAWAY:
        return np.full_like(scaled, np.nan, dtype=float)
    # By flint, which is loaded already: SciPy's expm would cost each web process 20 MB.
    entries = arb_mat(scaled.tolist()).exp().entries()
    known = [
        float(each) if each.rad() <= abs(each.mid()) / 100 + 1e-9 else np.nan for each in entries
    ]
    return np.reshape(known, scaled.shape)


def _run(step: Array, start: Array, pushes: Array) -> Array:
    rows = [start]
    for push in pushes[:-1]:
        rows.append(step @ rows[-1] + push)
    return np.array(rows, dtype=float)


def _bounded(values: Array) -> Array:
    return np.clip(values, -_RUNAWAY, _RUNAWAY)
