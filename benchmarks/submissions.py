"""Graded, durably stored submissions a second, beside a bare route that commits one row.

All run on the same server, with the same database and settings, in alternating rounds. Answers are
right and wrong in turn. The page's come with its cookie and CSRF token, and also save the draft.
"""

import asyncio
import sys
import time
from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from itertools import count, cycle
from statistics import median

from sqlalchemy import func, select

from benchmarks import bare
from benchmarks.browsers import Browser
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
from grader.courses.people.tokens import create_token
from grader.courses.taking.practice import draw_task
from grader.server.listening import default_workers
from grader.store.work import Grade
from tests.support.servers import environment_for

PROBLEM = "dual-ackermann"
CONNECTIONS = 32
ROUNDS = 15
SECONDS_A_ROUND = 1.0

Sender = Callable[[], Awaitable[object]]


def run(seconds: float = SECONDS_A_ROUND) -> Iterator[Figure]:
    for backend in backends():
        with sample_site(backend, CONNECTIONS, "practice", [PROBLEM]) as site:
            rates, sizes = asyncio.run(_compare(site, seconds))
        plain = rates.pop("bare")
        for door, graded in rates.items():
            yield Figure(
                f"Submissions a second through the {door} on {backend}, beside a bare route",
                median(ours / theirs for ours, theirs in zip(graded, plain, strict=True)),
                "×",
                at_least=0.4,
                detail=f"{median(graded):,.0f}/s and {median(plain):,.0f}/s; "
                f"{default_workers()} web processes, {CONNECTIONS} connections",
            )
        yield Figure(
            f"Growth of the largest worker over these rounds on {backend}",
            sizes[-1] / sizes[0],
            "×",
            at_most=1.1,
            detail=f"{sizes[0]:.0f} MB after warming up, {sizes[-1]:.0f} MB at the end",
        )


async def _compare(site: Site, seconds: float) -> tuple[dict[str, list[float]], list[float]]:
    settings = site.database.settings
    bare.ROWS.create(site.database.engine)
    yardstick = site.processes.run(
        [sys.executable, "-m", bare.__name__], env=environment_for(settings)
    )
    server = site.processes.server(settings, workers=default_workers())
    port = server.port
    bare_port = yardstick.wait_until_serving().port
    senders: dict[str, list[Sender]] = {
        "API": [_through_api(site, port, seed) for seed in range(CONNECTIONS)],
        "page": [await _through_page(site, port, each) for each in site.students],
        "bare": [partial(Browser(bare_port).send, "/", {}) for _ in range(CONNECTIONS)],
    }
    rates: dict[str, list[float]] = {door: [] for door in senders}
    acknowledged, sizes = 0, []
    for door in [*senders] * (1 + ROUNDS):
        began = time.perf_counter()
        sent = sum(
            await asyncio.gather(*(_repeat(each, began + seconds) for each in senders[door]))
        )
        rates[door].append(sent / (time.perf_counter() - began))
        acknowledged += 0 if door == "bare" else sent
        if door == "bare":
            sizes.append(largest_worker(server))
    _check_stored(site, acknowledged)
    return {door: rounds[1:] for door, rounds in rates.items()}, sizes  # the first warms up


def _through_api(site: Site, port: int, seed: int) -> Sender:
    with site.database.write() as session:
        token = create_token(session, f"benchmark {seed}")
    task, browser = draw_task(site.database, PROBLEM, seed=seed), Browser(port)
    bodies = cycle({"answers": sample_answers(task, right)} for right in (True, False))
    path = f"/api/v1/instances/{task.public_id}/submissions"
    return lambda: browser.create(path, token, next(bodies))


async def _through_page(site: Site, port: int, student: Student) -> Sender:
    browser, attempts = Browser(port, student.cookie), count(1)
    await browser.open(site.set_path)
    await browser.press(f"{site.set_path}/start")
    forms = cycle(as_fields(sample_answers(student.tasks[0], right)) for right in (True, False))
    path = f"{site.set_path}/problems/1"
    return lambda: browser.send(path, next(forms) | {"_attempt": str(next(attempts))})


async def _repeat(send: Sender, until: float) -> int:
    sent = 0
    while time.perf_counter() < until:
        await send()
        sent += 1
    return sent


def _check_stored(site: Site, acknowledged: int) -> None:
    with site.database.read() as session:
        stored = session.scalar(select(func.count(Grade.id)))
    if stored != acknowledged:
        raise RuntimeError(f"{acknowledged} submissions were acknowledged, but {stored} stored")
