from contextlib import ExitStack
from dataclasses import replace

import pytest

from grader import exercises
from grader.rendering import plotter
from grader.rendering.pictures import draw, pictures_of
from tests.support.servers import wait_until


def test_pictures_are_as_if_drawn_here_whatever_befalls_the_process(monkeypatch):
    instance = exercises.draw(exercises.bundled_problems()["dual-ackermann"], 1)
    dynamics = exercises.dynamics(instance, {"L": "[1; 2; 3]"})
    poles, *others = pictures_of(dynamics)
    with ExitStack() as cleanup:
        apart = plotter.Plotter()
        cleanup.callback(apart.stop)
        assert apart.draw(dynamics, poles) == (draw(dynamics, poles), 0)
        with pytest.raises(plotter.PlottingError, match="KeyError"):
            apart.draw(dynamics, replace(poles, name="no such picture"))
        drawn = apart.draw(dynamics, others[0])
        assert drawn.svg == draw(dynamics, others[0]) and drawn.seconds > 0

        apart._process.kill()
        assert apart.draw(dynamics, poles).svg == draw(dynamics, poles)
        process = apart._process
        monkeypatch.setattr(plotter, "IDLE_SECONDS", 0.01)
        apart.draw(dynamics, poles)
        wait_until(lambda: process.returncode is not None, seconds=30)
