"""A sample class on a scratch database, for the benchmarks that go over HTTP."""

import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from grader.courses.opening import open_database
from grader.courses.taking.issuing import issue_to_class, issued_tasks
from grader.courses.taking.sittings import works_of_set
from grader.courses.taking.tasks import Task
from grader.exercises.model import Answers
from grader.server.app import create_app
from grader.settings import Settings
from grader.store.database import Database
from grader.store.people import Member
from tests.support.classroom import Classroom
from tests.support.clients import session_cookie
from tests.support.databases import empty_postgres, postgres_answers
from tests.support.servers import Process, Processes


@dataclass(frozen=True)
class Student:
    member: Member
    cookie: str
    tasks: list[Task]


@dataclass(frozen=True)
class Site:
    database: Database
    processes: Processes
    classroom: Classroom
    set_id: int
    students: list[Student]

    @property
    def set_path(self) -> str:
        return f"/sets/{self.set_id}"


def backends() -> list[str]:
    if postgres_answers():
        return ["SQLite", "PostgreSQL"]
    print("PostgreSQL is left out: name its URL in GRADER_TEST_POSTGRES.", file=sys.stderr)
    return ["SQLite"]


@contextmanager
def sample_site(backend: str, size: int, preset: str, problems: list[str]) -> Iterator[Site]:
    """A published set, drawn ahead for `size` signed-in students as publishing does."""
    with (
        tempfile.TemporaryDirectory() as folder,
        empty_postgres() if backend == "PostgreSQL" else nullcontext() as url,
        closing(open_database(Settings(data_dir=Path(folder), database_url=url))) as database,
        Processes(Path(folder)) as processes,
    ):
        classroom, app = Classroom(database), create_app(database)
        members = [classroom.enrol() for _ in range(size)]
        cookies = {each.id: "=".join(session_cookie(app, each.user)) for each in members}
        problem_set = classroom.publish(preset, problems)
        issue_to_class(database, problem_set.id)
        with database.read() as session:
            students = [
                Student(
                    work.member,
                    cookies[work.member.id],
                    issued_tasks(session.connection(), work.sitting.id),
                )
                for work in works_of_set(session, problem_set.id)
                if work.sitting
            ]
        yield Site(database, processes, classroom, problem_set.id, students)


def largest_worker(server: Process) -> float:
    """Its resident megabytes."""
    return float(max(server.children().values()) / 1024)


def sample_answers(task: Task, right: bool) -> Answers:
    """The reference solution, or the same with a 1 typed before the gain's first digit."""
    answers = dict(task.instance.solution)
    if not right:
        answers["L"] = re.sub(r"\d", r"1\g<0>", str(answers["L"]), count=1)
    return answers


def as_fields(answers: Answers) -> dict[str, str]:
    return {f"answer.{name}": str(text) for name, text in answers.items()}
