"""Draws pictures in a process of its own, which starts when one is wanted and ends when idle.

In a web process, Matplotlib would keep its memory for good, and hold up every other thread.
"""

from __future__ import annotations

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from contextlib import suppress
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple

from grader.rendering.pictures import Picture, draw

if TYPE_CHECKING:
    from grader.exercises.model import Dynamics

IDLE_SECONDS = 300.0


class Drawn(NamedTuple):
    svg: bytes
    seconds: float  # of processor time, after the first picture's loading of Matplotlib


class PlottingError(RuntimeError):
    pass


class Plotter:
    def __init__(self) -> None:
        self._turn = threading.RLock()
        self._process: Any = None
        self._idle: threading.Timer | None = None
        atexit.register(self.stop)

    def draw(self, dynamics: Dynamics, picture: Picture) -> Drawn:
        # As plain records, or the process would import every kind of exercise to unpickle them.
        estimators = tuple(SimpleNamespace(**vars(each)) for each in dynamics.estimators)
        order = SimpleNamespace(**vars(dynamics) | {"estimators": estimators}), picture
        with self._turn:
            try:
                reply = self._ask(order)
            except PlottingError:
                reply = self._ask(order)  # the process had been killed, perhaps long ago
        if isinstance(reply, str):
            raise PlottingError(reply)
        return Drawn(*reply)

    def stop(self) -> None:
        with self._turn:
            process, self._process = self._process, None
            if process:
                process.kill()
                process.wait()
                process.stdout.close()
                with suppress(OSError):
                    process.stdin.close()

    def _ask(self, order: object) -> Any:
        self._process = self._process or _start()
        self._stop_when_idle()
        try:
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self.stop()
            raise PlottingError("the process that draws pictures ended") from error

    def _stop_when_idle(self) -> None:
        if self._idle:
            self._idle.cancel()
        self._idle = threading.Timer(IDLE_SECONDS, self.stop)
        self._idle.daemon = True
        self._idle.start()


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
    )


def _draw_until_told_no_more() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server finishes its requests first
    orders, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    is_first = True
    with suppress(EOFError, BrokenPipeError):
        while order := pickle.load(orders):
            began = time.process_time()
            reply: object
            try:
                reply = draw(*order), 0.0 if is_first else time.process_time() - began
            except Exception:
                reply = traceback.format_exc().splitlines()[-1]
            is_first = False
            pickle.dump(reply, replies)
            replies.flush()


if __name__ == "__main__":
    _draw_until_told_no_more()
