"""Which pictures an instance has, what each shows in words, and its SVG."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from grader.rendering import plots
from grader.rendering.canvas import svg_of
from grader.rendering.simulation import growth_rate, size

if TYPE_CHECKING:
    from grader.exercises.model import Dynamics, Estimator


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    description: str  # the text alternative
    inches: tuple[float, float] = (4.4, 3.7)


def pictures_of(dynamics: Dynamics | None) -> list[Picture]:
    """Cheap: nothing is simulated or drawn."""
    if dynamics is None:
        return []
    pictures = [Picture("poles", "Pole map", _describe_poles(dynamics))]
    if dynamics.estimators:
        fates = " ".join(_fate(estimator, dynamics) for estimator in dynamics.estimators)
        pictures.append(Picture("error", "Estimation error", f"Error against time. {fates}"))
    if dynamics.B and dynamics.square_wave_period and (shown := plots.featured(dynamics)):
        description = f"Each state and its estimate against time. {_fate(shown, dynamics)}"
        height = 0.9 + 1.1 * min(len(dynamics.A), plots.MOST_STATES)
        title = "State and estimate under a square wave"
        pictures.append(Picture("tracking", title, description, (4.4, height)))
    return pictures


def draw(dynamics: Dynamics, picture: Picture) -> bytes:
    plot = {"poles": plots.pole_map, "error": plots.error_curves, "tracking": plots.tracking}
    return svg_of(partial(plot[picture.name], dynamics), picture.inches)


def pole_text(pole: complex) -> str:
    """Four digits, and no part that is only rounding noise."""
    noise = 1e-9 * min(size(pole), 1e300)
    real, imaginary = (part if abs(part) > noise else 0.0 for part in (pole.real, pole.imag))
    turn = f"{_number(abs(imaginary))}j".removeprefix("1" if abs(imaginary) == 1 else "")
    if not imaginary:
        return _number(real)
    if not real:
        return turn if imaginary > 0 else f"−{turn}"
    return f"{_number(real)} {'+' if imaginary > 0 else '−'} {turn}"


def _number(value: float) -> str:
    return f"{float(f'{value:.4g}'):g}".replace("-", "−")


def _listed(poles: Iterable[complex]) -> str:
    counts = Counter(map(pole_text, poles))
    return ", ".join(text if n == 1 else f"{text} ({n} times)" for text, n in counts.items())


def _describe_poles(dynamics: Dynamics) -> str:
    stable = "inside the unit circle" if dynamics.discrete else "left of the imaginary axis"
    groups = (f"{label}: {_listed(poles)}." for label, poles, _ in plots.pole_groups(dynamics))
    return f"Poles in the complex plane; stable ones lie {stable}. {' '.join(groups)}"


def _fate(estimator: Estimator, dynamics: Dynamics) -> str:
    rate = growth_rate(estimator.poles, dynamics.discrete)
    if rate > 1e-9:
        fate = "grows without bound"
    elif rate > -1e-9:
        fate = "does not die out"
    elif not dynamics.discrete:
        fate = f"dies out with a time constant of {_number(-1 / rate)}"
    elif slowest := round(max(map(size, estimator.poles), default=0), 3):
        fate = f"shrinks by a factor of {slowest:g} a step"
    else:
        fate = f"is gone after at most {len(estimator.poles)} steps"
    return f"{estimator.label}: the error {fate}."
