"""The pole map, the estimation error, and state against estimate.

The plant and the reference set the scale, so that no gain of a student's can flatten the rest.
"""

from __future__ import annotations

import math
from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from grader.rendering import simulation
from grader.rendering.canvas import BLUE, GREEN, INK, MUTED, ORANGE, SHADE
from grader.rendering.simulation import Array, size

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from grader.exercises.model import Dynamics, Estimator

MOST_STATES = 6
_REACH = 4  # how far past the designed scale a student's result may stretch the axes
_Style = dict[str, Any]
_CURVES: dict[str, _Style] = {
    "student": {"color": ORANGE, "linestyle": "--", "zorder": 4},
    "reference": {"color": BLUE, "zorder": 3},
    "comparison": {"color": GREEN, "linestyle": "-."},
    "open-loop": {"color": MUTED, "linestyle": ":"},
}
_MARKS: dict[str, _Style] = {
    "plant": {"marker": "x", "color": INK, "markersize": 7},
    "target": {"marker": "o", "color": BLUE, "markersize": 11, "fillstyle": "none"},
    "student": {"marker": "D", "color": ORANGE, "markersize": 4.5},
}


def featured(dynamics: Dynamics) -> Estimator | None:
    """The student's observer, or else the reference."""
    by_role = {estimator.role: estimator for estimator in dynamics.estimators}
    return by_role.get("student") or by_role.get("reference")


def pole_groups(dynamics: Dynamics) -> list[tuple[str, list[complex], str]]:
    groups = [("Plant", dynamics.plant_poles, "plant"), ("Target", dynamics.target_poles, "target")]
    groups += [(e.label, e.poles, e.role) for e in dynamics.estimators if e.role == "student"]
    return [group for group in groups if group[1]]


def pole_map(dynamics: Dynamics, figure: Figure) -> None:
    axes = figure.subplots()
    left, right, top = _pole_window(dynamics)
    axes.set(xlim=(left, right), ylim=(-top, top), xlabel="Real part", ylabel="Imaginary part")
    _shade_unstable(axes, dynamics.discrete, right)
    for label, poles, role in pole_groups(dynamics):
        places = [(min(max(p.real, left), right), min(max(p.imag, -top), top)) for p in poles]
        if places != [(pole.real, pole.imag) for pole in poles]:
            label += " (at the edge: off the map)"
        style = {"linestyle": "", "markeredgewidth": 1.5, "clip_on": False, **_MARKS[role]}
        axes.plot(*zip(*places, strict=True), label=label, **style)
        _count_repeats(axes, places, role)
    _legend(figure, axes)


def _pole_window(dynamics: Dynamics) -> tuple[float, float, float]:
    anchors = [1, -1, 1j] if dynamics.discrete else [0j]
    designed = [*anchors, *dynamics.plant_poles, *dynamics.target_poles]
    scale = max(map(size, designed)) or 1.0
    every = [pole for _, poles, _ in pole_groups(dynamics) for pole in poles]
    near = [*designed, *(pole for pole in every if size(pole) <= _REACH * scale)]
    left, right = min(pole.real for pole in near), max(pole.real for pole in near)
    margin = 0.15 * max(right - left, scale)
    return left - margin, right + margin, max(*(abs(p.imag) for p in near), margin) + margin


def _shade_unstable(axes: Axes, discrete: bool, right: float) -> None:
    boundary: _Style = {"color": MUTED, "linewidth": 1.2, "label": "Stability boundary"}
    if discrete:
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 120))
        axes.plot(circle.real, circle.imag, **boundary)
        axes.set_aspect("equal")
    else:
        axes.axvspan(0, right, color=SHADE, zorder=0)
        axes.axvline(0, **boundary)


def _count_repeats(axes: Axes, places: list[tuple[float, float]], role: str) -> None:
    offset = {"plant": (-20, 8), "target": (7, 8), "student": (7, -15)}[role]
    colour = _MARKS[role]["color"]
    for place, count in Counter(places).items():
        if count > 1:
            axes.annotate(f"×{count}", place, offset, textcoords="offset points", color=colour)


def error_curves(dynamics: Dynamics, figure: Figure) -> None:
    axes = figure.subplots()
    times = simulation.error_times(dynamics)
    curves = [
        (e, np.linalg.norm(simulation.error(e, times, dynamics.discrete), axis=1))
        for e in dynamics.estimators
    ]
    designed = [curve for e, curve in curves if e.role in ("reference", "comparison")]
    scale = _peak([*designed, *(curve[:1] for _, curve in curves)]) or 1.0
    peaks = (_peak([curve]) for _, curve in curves)
    top = 1.1 * max(scale, *(peak if peak <= _REACH * scale else 1.5 * scale for peak in peaks))
    for estimator, curve in curves:
        label = estimator.label + (" (leaves the plot)" if not curve.max() <= top else "")
        _curve(axes, times, np.minimum(curve, 100 * top), dynamics, label, _CURVES[estimator.role])
    axes.set(ylim=(-0.03 * top, top), ylabel="Size of the estimation error")
    _time_axis(axes, times, dynamics)
    _legend(figure, axes)


def tracking(dynamics: Dynamics, figure: Figure) -> None:
    estimator, period = featured(dynamics), dynamics.square_wave_period
    assert estimator and period, "pictures_of offers this picture only with both"
    times = simulation.tracking_times(dynamics, period)
    period = min(period, times[-1])  # so that the input turns before an unstable plant runs off
    states = simulation.state(dynamics, times, period)
    estimates = states - simulation.error(estimator, times, dynamics.discrete)
    rows = figure.subplots(min(len(dynamics.A), MOST_STATES), sharex=True, squeeze=False)[:, 0]
    for index, axes in enumerate(rows):
        true, estimated = states[:, index], estimates[:, index]
        reach = (_REACH - 2) * (_peak([true]) or _peak([states]) or 1.0)
        _curve(axes, times, true, dynamics, "State", {"color": INK})
        style = {**_CURVES[estimator.role], "linestyle": "--"}
        label = f"Estimate: {estimator.label[:1].lower()}{estimator.label[1:]}"
        _curve(axes, times, np.clip(estimated, -100 * reach, 100 * reach), dynamics, label, style)
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, -reach), min(top, reach))
        axes.set_ylabel(f"x{'₁₂₃₄₅₆'[index]}", rotation=0)
        axes.yaxis.set_label_coords(-0.16, 0.42)
        axes.locator_params(axis="y", nbins=3)
    _time_axis(rows[-1], times, dynamics)
    rows[-1].set_xlabel(f"{rows[-1].get_xlabel()} (input ±1 with period {period:.3g})")
    _legend(figure, rows[0])


def _peak(curves: list[Array]) -> float:
    return max(float(np.abs(np.nan_to_num(curve)).max()) for curve in curves)


def _curve(
    axes: Axes, times: Array, values: Array, dynamics: Dynamics, label: str, style: _Style
) -> None:
    marker = "o" if dynamics.discrete else ""
    axes.plot(times, values, label=label, linewidth=1.6, marker=marker, markersize=3, **style)


def _time_axis(axes: Axes, times: Array, dynamics: Dynamics) -> None:
    axes.set(xlim=(0, times[-1]), xlabel="Step k" if dynamics.discrete else "Time t")
    axes.locator_params(axis="x", integer=dynamics.discrete, nbins=6)


def _legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    columns = 2 if sum(sorted(map(len, labels))[-2:]) <= 46 else 1
    figure.legend(handles, labels, loc="lower center", ncols=columns)
    # Margins in inches. Matplotlib's own layout would draw everything twice.
    width, height = figure.get_size_inches()
    below = 0.65 + 0.21 * math.ceil(len(labels) / columns)
    figure.subplots_adjust(0.7 / width, below / height, 1 - 0.2 / width, 1 - 0.2 / height)
