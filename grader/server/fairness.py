"""Keeps one student's slow requests from starving the others.

Each process keeps its own tally of processor time. Ordinary requests are not counted at all, so
only somebody who sends slow ones over and over is ever asked to wait.
"""

import math
import sys
import threading
import time
from collections import Counter

from flask import Flask, current_app, g, request
from flask_login import current_user
from werkzeug.exceptions import TooManyRequests

from grader.web import access

SLOW_SECONDS = 0.02
SHARE = 0.1  # of one core: the rate at which slow requests are forgiven
ONE_AT_A_TIME_ABOVE = 1.0  # seconds owed
REFUSED_ABOVE = 3.0


class Tally:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._forgiven_at: dict[str, float] = {}
        self._posting: Counter[str] = Counter()

    def admit(self, who: str, posts: bool, now: float) -> None:
        with self._lock:
            owed = SHARE * (self._forgiven_at.get(who, now) - now)
            if owed > REFUSED_ABOVE or (
                owed > ONE_AT_A_TIME_ABOVE and posts and self._posting[who]
            ):
                raise TooManyRequests(
                    "You have sent many slow requests in a row, so this one was not handled. "
                    "Wait a few seconds, then send it again.",
                    retry_after=max(1, math.ceil((owed - REFUSED_ABOVE) / SHARE)),
                )
            if posts:
                self._posting[who] += 1

    def charge(self, who: str, posts: bool, seconds: float, now: float) -> None:
        with self._lock:
            if posts:
                self._posting[who] -= 1
                if self._posting[who] <= 0:
                    del self._posting[who]
            if seconds > SLOW_SECONDS:
                owing = {each: at for each, at in self._forgiven_at.items() if at > now}
                self._forgiven_at = owing | {who: owing.get(who, now) + seconds / SHARE}


def install(app: Flask) -> None:
    """Call this after `access.install`, whose rules find out who is asking."""
    tally = Tally()

    @app.before_request
    def admit() -> None:
        if who := _student():
            posts = request.method == "POST"
            tally.admit(who, posts, time.monotonic())
            g.admitted = who, posts, len(sys.modules), time.thread_time()

    @app.teardown_request
    def charge(error: BaseException | None) -> None:
        if admitted := g.pop("admitted", None):
            who, posts, modules, began = admitted
            # Loading a library on its first use is not the student's doing.
            seconds = time.thread_time() - began if len(sys.modules) == modules else 0.0
            seconds += g.get("seconds_elsewhere", 0.0)  # spent on a picture by another process
            tally.charge(who, posts, seconds, time.monotonic())


def _student() -> str | None:
    if member := g.get("member"):
        return None if member.is_staff else f"user {member.user_id}"
    view = current_app.view_functions.get(request.endpoint or "")
    if view is None or access.rule_of(view) is not access.practice:
        return None
    # A visitor could become a new guest for each request.
    is_known = current_user.is_authenticated and not current_user.is_guest
    return f"user {current_user.id}" if is_known else f"address {request.remote_addr}"
