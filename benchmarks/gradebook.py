"""The staff's pages, exports and regrade for a class, and for one ten times its size.

The two are measured in turn, so that a change in the cores' speed tells on both alike.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import fmean

import httpx
from sqlalchemy import delete, update

from benchmarks.figures import Figure
from benchmarks.large_class import PROBLEMS, answered_set
from grader.courses.grades.flags import find_flags
from grader.courses.opening import open_database
from grader.courses.progress import Report
from grader.exercises import Policy
from grader.jobs.regrading import start_regrade
from grader.jobs.running import run_job
from grader.server.app import create_app
from grader.settings import Settings
from grader.store.database import Database
from grader.store.operation import Job
from grader.store.sets import ProblemSet, SetProblem
from grader.store.work import Grade
from tests.support.classroom import Classroom
from tests.support.clients import session_cookie
from tests.support.servers import Process, Processes

PAGES = {
    "Gradebook page": "gradebook",
    "Statistics page": "sets/{}/statistics",
    "Export as CSV": "sets/{}/results.csv",
    "Export as XLSX": "sets/{}/results.xlsx",
    "Export of all data": "data.json",
}
SCALE = 10
FEWEST_ROUNDS, SECONDS_A_PAGE = 2, 10
SMALL_REGRADES = 5


@dataclass(frozen=True)
class Cohort:
    database: Database
    set_id: int
    server: Process
    client: httpx.Client

    def fetch(self, path: str) -> None:
        with self.client.stream("GET", path.format(self.set_id)) as reply:
            for _ in reply.raise_for_status().iter_raw():
                pass

    def search(self) -> None:
        with self.database.read() as session:
            find_flags(session, session.get_one(ProblemSet, self.set_id))

    def regrade(self, watch: Report | None = None) -> None:
        with self.database.write() as session:
            problem_set = session.get_one(ProblemSet, self.set_id)
            policy = Policy(credits={"sign_convention": 0.75})
            policies = {pool.problems[0].id: policy for pool in problem_set.pools}
            job = start_regrade(session, problem_set, policies, None)
        run_job(self.database, job.id, watch)
        with self.database.read() as session:
            result = session.get_one(Job, job.id).result
        if not result.get("regraded") or result["failed"]:
            raise RuntimeError(f"the regrade went wrong: {result}")

    def undo_regrade(self) -> None:
        with self.database.write() as session:
            session.execute(delete(Grade).filter_by(kind="regrade"))
            session.execute(update(SetProblem).values(policy={}))


def run(small: int = 500) -> Iterator[Figure]:
    large = SCALE * small
    with _cohort(small) as few, _cohort(large) as many:
        times = {
            work: _in_turn(partial(few.fetch, path), partial(many.fetch, path))
            for work, path in PAGES.items()
        }
        megabytes = max(many.server.children().values()) / 1024
        times["Search for flags"] = _in_turn(few.search, many.search)
        times["Regrade of every problem"] = _regrades_in_turn(few, many)
    for work, (shorter, longer) in times.items():
        yield Figure(
            f"{work}, {large:,} beside {small:,} students × {len(PROBLEMS)} problems",
            longer / shorter,
            "×",
            at_most=12,
            detail=f"{longer:.3g} s and {shorter:.3g} s",
        )
    yield Figure(f"Gradebook page, {large:,} students", times["Gradebook page"][1], "s", at_most=1)
    yield Figure("Memory of the web worker after these pages", megabytes, "MB", at_most=200)


@contextmanager
def _cohort(size: int) -> Iterator[Cohort]:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(open_database(Settings(data_dir=Path(folder), database_url=None))) as database,
        Processes(Path(folder)) as processes,
    ):
        classroom = Classroom(database)
        set_id = answered_set(classroom, size).id
        server = processes.server(database.settings, jobs=False)
        with httpx.Client(
            base_url=f"{server.url}/teach/{classroom.course.id}/",
            cookies=[session_cookie(create_app(database), classroom.instructor.user)],
            timeout=120,
            trust_env=False,
        ) as client:
            yield Cohort(database, set_id, server, client)


def _timed(work: Callable[[], None]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def _in_turn(small: Callable[[], None], large: Callable[[], None]) -> tuple[float, float]:
    """Their mean times, once warm. The small one runs before and after each large one."""
    small()
    large()
    shorter: list[float] = []
    longer: list[float] = []
    while len(longer) < FEWEST_ROUNDS or sum(shorter + longer) < SECONDS_A_PAGE:
        shorter += [_timed(small) for _ in range(SCALE // 4)]
        longer.append(_timed(large))
        shorter += [_timed(small) for _ in range(SCALE // 4)]
    return fmean(shorter), fmean(longer)


def _regrades_in_turn(few: Cohort, many: Cohort) -> tuple[float, float]:
    """The large one takes too long to repeat, so it pauses at intervals for a small one."""
    shorter: list[float] = []
    paused: list[float] = []

    def regrade_the_few() -> None:
        shorter.append(_timed(few.regrade))
        few.undo_regrade()

    def pause_if_due(done: int, total: int) -> None:
        if done / total >= (len(shorter) + 0.5) / SMALL_REGRADES:
            paused.append(_timed(regrade_the_few))

    whole = _timed(partial(many.regrade, pause_if_due))
    return fmean(shorter), whole - sum(paused)
