"""The peak memory of a job worker over its largest jobs, and of a web process that has done all."""

import asyncio
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from sqlalchemy.orm import Session

from benchmarks.browsers import Browser
from benchmarks.exam import PROBLEMS, Candidate
from benchmarks.figures import Figure
from benchmarks.site import Site, as_fields, backends, sample_site
from grader.exercises import Policy
from grader.jobs.issuing import issue_set
from grader.jobs.printing import SHEETS_PER_FILE, Printing, start_printing
from grader.jobs.regrading import start_regrade
from grader.store.operation import Job
from grader.store.sets import ProblemSet
from tests.support.servers import Process, wait_until

SYMBOLIC_PROBLEM = "inverted-pendulum-symbolic"

Peaks = Iterator[tuple[str, float]]


def run() -> Iterator[Figure]:
    for backend in backends():
        with sample_site(backend, SHEETS_PER_FILE, "exam", PROBLEMS) as site:
            for work, megabytes in chain(_web_process(site), _job_worker(site)):
                yield Figure(f"Peak memory on {backend}, {work}", megabytes, "MB", at_most=200)


def _peak(pid: int) -> float:
    """The most megabytes that it has had resident, with the pages that it shares."""
    [kilobytes] = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kilobytes) / 1024


def _web_process(site: Site) -> Peaks:
    """The whole class uses one process, which fills every cache."""
    server = site.processes.server(site.database.settings, jobs=False)
    [pid] = server.children()
    asyncio.run(_sit_exam(site, server.port))
    yield f"web process: an exam of {len(site.students)}", _peak(pid)
    for work, problem in (("plots", PROBLEMS[0]), ("a symbolic problem", SYMBOLIC_PROBLEM)):
        asyncio.run(_study(site, server.port, problem))
        yield f"web process: then {work}", _peak(pid)
    [plotter] = server.children().keys() - {pid}
    yield "the process that drew the plots", _peak(plotter)
    server.stop()


async def _sit_exam(site: Site, port: int) -> None:
    for student in site.students:
        candidate = Candidate(port, site.set_path, student)
        for clicks in candidate.clicks().values():
            for click in clicks:
                await click()
        candidate.browser.close()


async def _study(site: Site, port: int, problem: str) -> None:
    """Some students each answer it, and read the solution with its pictures."""
    practice = site.classroom.publish("practice", [problem])
    for student in site.students[:10]:
        _, [task] = site.classroom.start(practice, student.member)
        browser, page = Browser(port, student.cookie), f"/sets/{practice.id}/problems/1"
        await browser.open(page)
        await browser.send(page, as_fields(task.instance.solution))
        await browser.open(f"{page}/solution")
        await browser.load_assets()
        browser.close()


def _job_worker(site: Site) -> Peaks:
    worker = site.processes.worker(site.database.settings)
    next_exam = site.classroom.publish("exam", PROBLEMS)
    jobs: dict[str, Callable[[Session, ProblemSet], Job]] = {
        "drawing": lambda session, _: issue_set.enqueue(session, {"set_id": next_exam.id}),
        "then a regrade": _regrade,
        "then the sheets": lambda session, exam: start_printing(session, exam, Printing(), None),
        "then their key": lambda session, exam: start_printing(session, exam, Printing(True), None),
    }
    for work, start in jobs.items():
        with site.database.write() as session:
            job = start(session, session.get_one(ProblemSet, site.set_id))
        helper = _wait_for(site, worker, job.id)
        yield f"job worker: {work}", _peak(worker.pid)
        if helper:
            yield f"job worker: {work}, in its largest helper process", helper


def _regrade(session: Session, exam: ProblemSet) -> Job:
    policies = {pool.problems[0].id: Policy(digits=4) for pool in exam.pools}
    return start_regrade(session, exam, policies, None)


def _wait_for(site: Site, worker: Process, job_id: int) -> float:
    """The most megabytes seen in any process that the job started."""
    helpers = [0.0]

    def ending() -> str | None:
        for pid in worker.children():
            with suppress(OSError, ValueError):  # it has just ended
                if b"rendering" in Path(f"/proc/{pid}/cmdline").read_bytes():
                    helpers.append(_peak(pid))
        with site.database.read() as session:
            state = session.get_one(Job, job_id).state
        return state if state in ("done", "failed") else None

    if wait_until(ending, seconds=600) != "done":
        raise RuntimeError(f"job {job_id} failed")
    return max(helpers)
