"""Submitting an answer: the one way in for the page and the API."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy.exc import IntegrityError

from grader.courses.errors import Closed, KeyReused, NoAttemptsLeft, Refused, StaleAttempt
from grader.courses.grades.reporting import mark_due
from grader.courses.taking.attempts import Attempt, add_attempt, attempt_with_key, attempts_of
from grader.courses.taking.drafts import lock_for_answer, queue_draft, save_draft, store_draft
from grader.courses.taking.sittings import Work
from grader.courses.taking.tasks import Task
from grader.exercises.model import Answers, Marks
from grader.store.database import Database
from grader.store.reading import lookups


class UnreadableAnswer(Refused):
    """No attempt was spent. `reasons` says, for each such part, why it could not be read."""

    def __init__(self, reasons: dict[str, str]) -> None:
        super().__init__(" ".join(f"{name}: {reason}" for name, reason in reasons.items()))
        self.reasons = reasons


@dataclass(frozen=True)
class Entry:
    """Answers on their way in, with what tells a repeat from a new attempt."""

    answers: Answers
    source: Literal["page", "api"] = "page"
    attempt: int | None = None  # the attempt that the page was showing
    key: str | None = None  # the caller's idempotency key
    set_aside: Answers | None = None  # for the draft alone: see `save_draft`


def submit(
    database: Database, work: Work | None, task: Task, entry: Entry, now: datetime
) -> Attempt:
    """Grade and store an attempt, and return after the commit. `work` is none outside a set.

    A repeat of a stored attempt returns that attempt. Text from a page is kept as a draft even
    where the attempt is refused, as long as the set is open.
    """
    answers = task.given(entry.answers)
    try:
        if work:
            work.running_sitting(now)
        return _store(database, work, task, entry, answers, _marks(work, task, entry, answers), now)
    except (IntegrityError, Refused) as refusal:
        if repeated := _repeated(database, task, entry, answers):
            return repeated
        _keep_text(database, work, task, entry, now)
        if isinstance(refusal, IntegrityError) and "attempt_within_limit" in str(refusal.orig):
            raise NoAttemptsLeft("You have used all your attempts at this problem.") from None
        raise
    except _MarkingFault:
        _keep_text(database, work, task, entry, now)
        raise


class _MarkingFault(RuntimeError):
    """Our own failure to mark an answer."""


def _marks(work: Work | None, task: Task, entry: Entry, answers: Answers) -> Marks:
    if not answers and entry.source == "page":
        raise Refused("Type an answer first. No attempt was spent.")
    try:
        marks = task.grade(answers)
    except Exception as error:
        raise _MarkingFault(f"could not mark instance {task.id}") from error
    # Outside a set the API has no attempts to spend, and reports an unreadable part as a result.
    if marks.unreadable and (work or entry.source == "page"):
        raise UnreadableAnswer({name: marks.parts[name]["message"] for name in marks.unreadable})
    return marks


def _store(
    database: Database,
    work: Work | None,
    task: Task,
    entry: Entry,
    answers: Answers,
    marks: Marks,
    now: datetime,
) -> Attempt:
    limit = work.problem_set.attempt_limit if work else None
    with database.transaction() as connection:
        lock_for_answer(connection, work, task, now)
        draft = queue_draft(connection, task) if work or entry.source == "page" else None
        attempt = add_attempt(
            connection,
            task,
            answers,
            marks,
            source=entry.source,
            answered_at=now,
            limit=limit,
            key=entry.key,
        )
        if entry.attempt not in (None, attempt.number):
            raise StaleAttempt(
                "Another tab or device submitted an answer in the meantime, so this one spent no "
                "attempt. Check the history, then submit again if you still want to."
            )
        if draft:
            store_draft(
                connection, task, draft(), answers, answers, now, now, set_aside=entry.set_aside
            )
        if work and work.is_reported:
            mark_due(connection, [work.started_sitting().id], now)
    return attempt


def _repeated(database: Database, task: Task, entry: Entry, answers: Answers) -> Attempt | None:
    with database.read() as session:
        connection = lookups(session)
        if entry.key is not None and (first := attempt_with_key(connection, task, entry.key)):
            if first.answers != answers:
                raise KeyReused("This Idempotency-Key was already used with other answers.")
            return first
        if entry.attempt is None:
            return None
        since = attempts_of(connection, task, after=entry.attempt - 1)
    return since[-1] if since and since[-1].answers == answers else None


def _keep_text(
    database: Database, work: Work | None, task: Task, entry: Entry, now: datetime
) -> None:
    if entry.source == "page":
        with suppress(Closed):
            save_draft(database, work, task, entry.answers, now, set_aside=entry.set_aside)
