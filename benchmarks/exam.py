"""A class opens a three-problem exam within 10 s, autosaves, and hands in within the last 10 s.

Each click has a time at which it is meant to happen. Its delay runs from then until its page has
arrived, redirects and assets included, so a server that falls behind cannot slow the load down.
"""

import asyncio
import random
import time
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median, quantiles

from sqlalchemy import func, select

from benchmarks.browsers import PATIENCE_SECONDS, BadReply, Browser
from benchmarks.figures import Figure
from benchmarks.site import (
    Site,
    Student,
    as_fields,
    backends,
    largest_worker,
    sample_answers,
    sample_site,
)
from grader.courses.taking.tasks import Task
from grader.exercises.model import Answers
from grader.server.listening import allow_many_connections, default_workers
from grader.store.work import Grade, Sitting, Submission
from tests.support.servers import Process

CLASS_SIZES = (1000,)
PROBLEMS = ["dual-ackermann", "unobservable-subsystem", "reduced-order"]
RESIDENT = "resident, with the pages that it shares"
START_UP_SECONDS = 5.0  # the job worker is still loading when the port first answers
# Phase -> when it begins, and how long it lasts, in seconds.
PHASES = {"opening": (0, 10), "working": (11, 60), "handing in": (72, 10)}

Click = Callable[[], Awaitable[object]]


@dataclass
class Record:
    delays: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)
    withheld: dict[str, float] = field(default_factory=dict)  # the host's share of the cores
    megabytes: list[float] = field(default_factory=list)  # of the largest worker, once a second


class Candidate:
    """Submits the first problem, and leaves the other two for handing in to grade."""

    def __init__(self, port: int, set_path: str, student: Student) -> None:
        self.browser = Browser(port, student.cookie)
        self._path, self._tasks = set_path, student.tasks

    def clicks(self) -> dict[str, list[Click]]:
        first, second, third = self._tasks
        return {
            "opening": [partial(self.browser.open, self._path), self._start],
            "working": [
                *self._typing(first),
                partial(self._leave, first, {}),
                partial(self._leave, first, {"_go": "2"}),
                *self._typing(second),
                partial(self._leave, second, {"_go": "3"}),
                *self._typing(third),
            ],
            "handing in": [
                partial(self._leave, third, {"_go": "hand-in"}),
                partial(self.browser.press, f"{self._path}/hand-in"),
            ],
        }

    async def _start(self) -> None:
        await self.browser.press(f"{self._path}/start")
        await self.browser.load_assets()

    def _typing(self, task: Task) -> list[Click]:
        whole = as_fields(_final_answers(task))
        half = {name: text[: len(text) // 2] for name, text in whole.items()}
        draft = f"{self._path}/problems/{task.position}/draft"
        return [partial(self.browser.send, draft, typed) for typed in (half, whole)]

    async def _leave(self, task: Task, button: dict[str, str]) -> None:
        form = as_fields(_final_answers(task)) | button | {"_changed": ""}  # all is autosaved
        reply = await self.browser.send(f"{self._path}/problems/{task.position}", form)
        await self.browser.open(reply["go"])


def run() -> Iterator[Figure]:
    allow_many_connections()
    for students, backend in product(CLASS_SIZES, backends()):
        with sample_site(backend, students, "exam", PROBLEMS) as site:
            server = site.processes.server(site.database.settings, workers=default_workers())
            exam, began = f"Exam of {students:,} on {backend}", time.process_time()
            record = asyncio.run(_hold_exam(site, server))
            own = 1000 * (time.process_time() - began) / students
            grading = _seconds_until_graded(site)
            yield from _figures(exam, record, _count_lost(site))
            yield Figure(f"{exam}: all graded, after the last click", grading, "s")
            same_work = "the same work in every run, so it shows how fast the host's cores were"
            yield Figure(f"{exam}: load generator, a student", own, "ms", detail=same_work)


def _processor_ticks() -> list[int]:
    """Linux's counts since boot. The last is time stolen from a virtual machine."""
    return [int(count) for count in Path("/proc/stat").read_text().split()[1:9]]


async def _watch_the_host(began: float, record: Record) -> None:
    for phase, (start, length) in PHASES.items():
        await asyncio.sleep(began + start - asyncio.get_running_loop().time())
        before = _processor_ticks()
        await asyncio.sleep(length)
        ticks = [now - then for now, then in zip(_processor_ticks(), before, strict=True)]
        record.withheld[phase] = ticks[-1] / sum(ticks)


def _final_answers(task: Task) -> Answers:
    return sample_answers(task, right=task.id % 4 != 0)


async def _hold_exam(site: Site, server: Process) -> Record:
    record, dice = Record(), random.Random(0)
    candidates = [Candidate(server.port, site.set_path, each) for each in site.students]
    plans = [list(_timetable(each.clicks(), dice)) for each in candidates]
    began = asyncio.get_running_loop().time() + START_UP_SECONDS

    async def sit(browser: Browser, plan: list[tuple[float, str, Click]]) -> None:
        for offset, phase, click in plan:
            await _click_at(began + offset, click, record.delays[phase], record.errors)
        browser.close()

    browsers = (each.browser for each in candidates)
    sittings = asyncio.gather(_watch_the_host(began, record), *map(sit, browsers, plans))
    while not sittings.done():
        record.megabytes.append(await asyncio.to_thread(largest_worker, server))
        await asyncio.wait([sittings], timeout=1)
    await sittings
    return record


def _timetable(
    clicks: dict[str, list[Click]], dice: random.Random
) -> Iterator[tuple[float, str, Click]]:
    """A student's clicks are a second or more apart, and the class is spread over each phase."""
    for phase, steps in clicks.items():
        start, length = PHASES[phase]
        moments = sorted(dice.uniform(0, length - len(steps) + 1) for _ in steps)
        for index, (moment, click) in enumerate(zip(moments, steps, strict=True)):
            yield start + moment + index, phase, click


async def _click_at(intended: float, click: Click, delays: list[float], errors: list[str]) -> None:
    clock = asyncio.get_running_loop().time
    await asyncio.sleep(intended - clock())
    try:
        await click()
    except BadReply as error:
        errors.append(str(error))
    delays.append(clock() - intended)


def _seconds_until_graded(site: Site) -> float:
    """The job worker grades what was handed in while requests queued up."""
    began = time.monotonic()
    while time.monotonic() < began + PATIENCE_SECONDS:
        with site.database.read() as session:
            if not session.scalar(select(func.count()).where(Sitting.drafts_pending)):
                break
        time.sleep(0.1)
    return time.monotonic() - began


def _count_lost(site: Site) -> int:
    """The problems that do not have exactly one graded submission, with the text last typed."""
    stored = defaultdict(list)
    with site.database.read() as session:
        for submission in session.scalars(select(Submission).join(Grade)):
            stored[submission.instance_id].append(submission.answers)
    tasks = (task for student in site.students for task in student.tasks)
    return sum(stored[task.id] != [_final_answers(task)] for task in tasks)


def _figures(exam: str, record: Record, lost: int) -> Iterator[Figure]:
    clicks = sum(map(len, record.delays.values()))
    errors = "; ".join([f"{clicks:,} clicks", *record.errors[:3]])
    yield Figure(f"{exam}: errors", len(record.errors), at_most=0, detail=errors)
    yield Figure(f"{exam}: answers lost or doubled", lost, at_most=0)
    for phase, delays in record.delays.items():
        spread = f"median {1000 * median(delays):,.0f} ms, slowest {1000 * max(delays):,.0f} ms"
        spread += f"; the host withheld {record.withheld[phase]:.0%} of the cores"
        p99 = 1000 * quantiles(delays, n=100, method="inclusive")[-1]
        yield Figure(f"{exam}: p99 while {phase}", p99, "ms", at_most=1000, detail=spread)
    sizes = record.megabytes
    yield Figure(f"{exam}: largest worker", max(sizes), "MB", at_most=200, detail=RESIDENT)
    half_way, last = sizes[len(sizes) // 2], sizes[-1]
    growth = f"{half_way:.0f} MB half way, {last:.0f} MB at the end"
    yield Figure(f"{exam}: memory growth", last / half_way, "×", at_most=1.1, detail=growth)
