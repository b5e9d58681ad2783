"""Gives each student their own instances of a set's problems."""

import hmac
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from sqlalchemy import Connection, Select, bindparam, literal_column, select
from sqlalchemy.orm import Session, selectinload

from grader import exercises
from grader.courses.errors import NotFound, Refused
from grader.courses.progress import Report
from grader.courses.setting.library import problem_of
from grader.courses.taking.sittings import Work, ensure_sitting, works_of_set
from grader.courses.taking.tasks import Task
from grader.exercises.model import Json
from grader.store.database import Database, upsert
from grader.store.people import new_key
from grader.store.prepared import Prepared
from grader.store.reading import lookups
from grader.store.sets import Pool, ProblemSet, SetProblem
from grader.store.work import IssuedInstance, Sitting

STUDENTS_PER_TRANSACTION = 25

Item = TypeVar("Item")

TASK_COLUMNS = (
    IssuedInstance.id,
    IssuedInstance.public_id,
    IssuedInstance.data,
    SetProblem.policy,
    IssuedInstance.position,
    IssuedInstance.round,
    Pool.points,
)
TASKS = (
    select(*TASK_COLUMNS)
    .join_from(IssuedInstance, SetProblem)
    .join(Pool)
    .where(IssuedInstance.sitting_id == bindparam("sitting"))
    .order_by(IssuedInstance.position, IssuedInstance.round)
)
_TASKS = Prepared(TASKS)


def with_newest_task(works: Select[*tuple[Any, ...]]) -> Select[*tuple[Any, ...]]:
    """Let a query for one sitting also give `TASK_COLUMNS`, at a bound `position`, or nulls."""
    is_there = IssuedInstance.position == bindparam("position")
    return (
        works.outerjoin(IssuedInstance, (IssuedInstance.sitting_id == Sitting.id) & is_there)
        .outerjoin(SetProblem, SetProblem.id == IssuedInstance.set_problem_id)
        .outerjoin(Pool, Pool.id == SetProblem.pool_id)
        .order_by(IssuedInstance.round.desc())
        .limit(literal_column("1"))
    )


def issued_tasks(connection: Connection, sitting_id: int) -> list[Task]:
    """Everything issued in a sitting, earlier rounds included."""
    return [Task(*row) for row in _TASKS.rows(connection, {"sitting": sitting_id})]


def newest_tasks(connection: Connection, sitting_id: int) -> list[Task]:
    return newest_rounds(issued_tasks(connection, sitting_id), lambda task: task.position)


def newest_rounds(in_order: Iterable[Item], position_of: Callable[[Item], int]) -> list[Item]:
    """Of items in the order of `TASKS`, the last at each position."""
    return list({position_of(item): item for item in in_order}.values())


def current_tasks(database: Database, work: Work) -> list[Task]:
    """The problems of a started sitting, in order. Those not drawn beforehand are drawn now."""
    with database.read() as session:
        return read_all_drawn(database, work, partial(newest_tasks, lookups(session)))


def read_all_drawn(database: Database, work: Work, read: Callable[[int], list[Item]]) -> list[Item]:
    """Given a sitting's id, `read` finds an item for each problem that has been drawn."""
    sitting_id = work.started_sitting().id
    if len(found := read(sitting_id)) >= work.problem_set.problem_count:
        return found
    issue(database, [work])
    return read(sitting_id)


def earlier_round(session: Session, work: Work, position: int, round: int) -> Task:
    for task in issued_tasks(lookups(session), work.started_sitting().id):
        if (task.position, task.round) == (position, round):
            return task
    raise NotFound("You have had no such numbers for this problem.")


def task_at(tasks: Sequence[Task], position: int) -> Task:
    if not 1 <= position <= len(tasks):
        raise NotFound(f"This set has no problem {position}.")
    return tasks[position - 1]


def issue_to_class(database: Database, set_id: int, report: Report | None = None) -> None:
    """Draw for every student ahead of time, so that the start of an exam has nothing to compute."""
    with database.read() as session:
        works = works_of_set(session, set_id)
    for first in range(0, len(works), STUDENTS_PER_TRANSACTION):
        batch = works[first : first + STUDENTS_PER_TRANSACTION]
        issue(database, batch)
        if report:
            report(first + len(batch), len(works))


def issue(database: Database, works: Sequence[Work]) -> None:
    """Draw whatever these members of one set still lack. It starts nobody's clock."""
    with database.read() as session:
        problem_set = _with_problems(session, works[0].problem_set.id)
        issued = set(
            session.execute(
                select(IssuedInstance.sitting_id, IssuedInstance.position).where(
                    IssuedInstance.sitting_id.in_(w.sitting.id for w in works if w.sitting)
                )
            )
        )
    drawn = [
        (work, _draw(problem_set, work, position, choice, round=1))
        for work in works
        for position, choice in enumerate(_choose(problem_set, work), start=1)
        if not (work.sitting and (work.sitting.id, position) in issued)
    ]
    if drawn and not _store(database, problem_set, drawn):
        issue(database, works)


def another_instance(database: Database, work: Work, task: Task, now: datetime) -> None:
    """Follow `task` with a new instance of its problem. Asking twice for one task gives one."""
    work.running_sitting(now)
    if not work.problem_set.new_instances:
        raise Refused("This set gives one instance of each problem.")
    with database.read() as session:
        problem_set = _with_problems(session, work.problem_set.id)
    choice = _choose(problem_set, work)[task.position - 1]
    drawn = _draw(problem_set, work, task.position, choice, task.round + 1)
    if not _store(database, problem_set, [(work, drawn)]):
        another_instance(database, work, task, now)


def _with_problems(session: Session, set_id: int) -> ProblemSet:
    problems = (
        selectinload(ProblemSet.pools).selectinload(Pool.problems).joinedload(SetProblem.version)
    )
    return session.get_one(ProblemSet, set_id, options=[problems])


def _secret_number(problem_set: ProblemSet, work: Work, purpose: str) -> int:
    message = f"{work.member.id}:{purpose}".encode()
    return int.from_bytes(hmac.digest(problem_set.seed_key.encode(), message, "sha256")[:8]) >> 1


def _choose(problem_set: ProblemSet, work: Work) -> list[SetProblem]:
    def rank(choice: SetProblem) -> int:
        return _secret_number(problem_set, work, f"choice:{choice.id}")

    return [
        choice
        for pool in problem_set.pools
        for choice in sorted(pool.problems, key=rank)[: pool.draw]
    ]


def _draw(
    problem_set: ProblemSet, work: Work, position: int, choice: SetProblem, round: int
) -> Json:
    seed = _secret_number(problem_set, work, f"seed:{position}:{round}")
    instance = exercises.draw(problem_of(choice.version), seed)
    return {
        "public_id": new_key(),
        "version_id": choice.version_id,
        "set_problem_id": choice.id,
        "position": position,
        "round": round,
        "seed": seed,
        "data": exercises.dump_instance(instance),
    }


def _store(database: Database, problem_set: ProblemSet, drawn: list[tuple[Work, Json]]) -> bool:
    """Store drawn instances, unless the set's problems were edited while we drew."""
    with database.write() as session:
        edition = select(ProblemSet.edition).where(ProblemSet.id == problem_set.id)
        if session.scalar(edition.with_for_update(read=True)) != problem_set.edition:
            return False
        sittings = {work: work.sitting or ensure_sitting(session, work) for work in dict(drawn)}
        rows = [{**row, "sitting_id": sittings[work].id} for work, row in drawn]
        session.execute(upsert(session, IssuedInstance).on_conflict_do_nothing(), rows)
    return True
