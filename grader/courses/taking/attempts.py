"""Stored submissions with their grades: adding one, and reading them back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from sqlalchemy import (
    Connection,
    Integer,
    bindparam,
    func,
    insert,
    literal_column,
    or_,
    select,
)
from sqlalchemy.orm import aliased

from grader.courses.taking.tasks import Task
from grader.exercises.model import Answer, Answers, Json, Marks
from grader.store.base import LARGEST_ID
from grader.store.prepared import Prepared
from grader.store.sets import SetProblem
from grader.store.work import Grade, IssuedInstance, Source, Submission

# What the clock or a typist stores for a student spends none of their attempts.
FREE_SOURCES = ("draft", "paper")

_later = aliased(Grade)
# Without the + 0, PostgreSQL may look for the largest id by going back through all grades.
IS_NEWEST_GRADE = Grade.id == (
    select(func.max(_later.id + literal_column("0")))
    .where(_later.submission_id == Submission.id)
    .scalar_subquery()
)
ATTEMPTS = (
    select(
        Submission.id,
        Submission.attempt,
        Submission.answers,
        Submission.answered_at,
        Submission.source,
        Grade.score,
        Grade.parts,
    )
    .join_from(Submission, Grade)
    .where(IS_NEWEST_GRADE)
    .order_by(Submission.attempt)
)
_OF_TASK = ATTEMPTS.where(Submission.instance_id == bindparam("instance"))
_ALL_ATTEMPTS = Prepared(_OF_TASK)
_PAGE_OF_ATTEMPTS = Prepared(
    _OF_TASK.where(Submission.attempt > bindparam("after")).limit(bindparam("count"))
)
_KEYED_ATTEMPT = Prepared(_OF_TASK.where(Submission.idempotency_key == bindparam("key")))
_NEXT_NUMBER = select(func.coalesce(func.max(Submission.attempt), 0) + 1).where(
    Submission.instance_id == bindparam("instance")
)
_FREE_ATTEMPTS = select(func.count()).where(
    Submission.instance_id == bindparam("instance"),
    or_(*(Submission.source == literal_column(f"'{source}'") for source in FREE_SOURCES)),
)
_HIGHEST_NUMBER = bindparam("limit", type_=Integer) + _FREE_ATTEMPTS.scalar_subquery()
_ITS_PROBLEM = select(IssuedInstance.set_problem_id).filter_by(id=bindparam("instance"))
_POLICY = select(SetProblem.policy).filter_by(id=_ITS_PROBLEM.scalar_subquery())
_NEW_SUBMISSION = (
    insert(Submission)
    .values(attempt=_NEXT_NUMBER.scalar_subquery())
    .returning(Submission.id, Submission.attempt, _POLICY.scalar_subquery())
)
_ADD_SUBMISSION = Prepared(_NEW_SUBMISSION)
_ADD_WITHIN_LIMIT = Prepared(_NEW_SUBMISSION.values(attempt_limit=_HIGHEST_NUMBER))
_ADD_GRADE = Prepared(insert(Grade))


@dataclass(frozen=True)
class Attempt:
    """A submission with its newest grade. Show the grade only where `feedback_is_due`."""

    id: int
    number: int
    answers: dict[str, Answer]
    answered_at: datetime
    source: Source
    score: float
    parts: dict[str, Json]


def spent(attempts: Iterable[Attempt]) -> int:
    """How many of them count against the limit."""
    return sum(attempt.source not in FREE_SOURCES for attempt in attempts)


def attempts_of(
    connection: Connection, task: Task, *, after: int = 0, count: int | None = None
) -> list[Attempt]:
    """Oldest first; `after` and `count` give a page of them by attempt number."""
    page = {"instance": task.id, "after": after, "count": count or LARGEST_ID}
    return [Attempt(*row) for row in _PAGE_OF_ATTEMPTS.rows(connection, page)]


def queue_attempts(connection: Connection, task: Task) -> Callable[[], list[Attempt]]:
    """As `attempts_of`, to be fetched with the next statement that is sent."""
    pending = _ALL_ATTEMPTS.queue(connection, {"instance": task.id})
    return lambda: [Attempt(*row) for row in pending.outcome.rows]


def attempt_with_key(connection: Connection, task: Task, key: str) -> Attempt | None:
    row = _KEYED_ATTEMPT.first(connection, {"instance": task.id, "key": key})
    return Attempt(*row) if row else None


def add_attempt(
    connection: Connection,
    task: Task,
    answers: Answers,
    marks: Marks,
    *,
    source: Source,
    answered_at: datetime,
    limit: int | None = None,
    key: str | None = None,
) -> Attempt:
    """Store the next attempt. The database refuses one past the limit, or a repeated key."""
    add_grade = queue_attempt(
        connection,
        task,
        answers,
        marks,
        source=source,
        answered_at=answered_at,
        limit=limit,
        key=key,
    )
    return add_grade()


def queue_attempt(
    connection: Connection,
    task: Task,
    answers: Answers,
    marks: Marks,
    *,
    source: Source,
    answered_at: datetime,
    limit: int | None = None,
    key: str | None = None,
) -> Callable[[], Attempt]:
    """The first half of `add_attempt`. Call the result before the commit, to add the grade."""
    submission = {
        "instance": task.id,
        "instance_id": task.id,
        "idempotency_key": key,
        "source": source,
        "answered_at": answered_at,
        "answers": dict(answers),
    }
    if limit is not None:
        submission["limit"] = limit
    added = (_ADD_SUBMISSION if limit is None else _ADD_WITHIN_LIMIT).queue(connection, submission)

    def add_grade() -> Attempt:
        [(id, number, policy)] = added.outcome.rows
        # A regrade may have begun while this was being marked.
        is_current = policy in (None, task.stored_policy)
        final = marks if is_current else replace(task, stored_policy=policy).grade(answers)
        grade = {"kind": "marked", "score": final.score, "parts": final.parts}
        _ADD_GRADE.queue(connection, {"instance_id": task.id, "submission_id": id, **grade})
        return Attempt(id, number, dict(answers), answered_at, source, final.score, final.parts)

    return add_grade
