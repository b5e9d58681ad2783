"""Where a student stands with each task: what they have submitted, and what they have typed."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, func, literal_column, select

from grader.courses.taking.attempts import ATTEMPTS, Attempt, queue_attempts, spent
from grader.courses.taking.drafts import DRAFT_COLUMNS, SavedDraft, queue_draft
from grader.courses.taking.issuing import TASKS, newest_rounds, read_all_drawn
from grader.courses.taking.sittings import Work
from grader.courses.taking.tasks import Task
from grader.exercises.model import Answers
from grader.store.compiled import Rows
from grader.store.database import Database
from grader.store.prepared import Prepared
from grader.store.sets import Pool, ProblemSet, ProblemVersion
from grader.store.work import Draft, IssuedInstance, Submission

_TASKS_WITH_DRAFTS = Prepared(
    TASKS.outerjoin(Draft, Draft.instance_id == IssuedInstance.id).add_columns(*DRAFT_COLUMNS)
)
_ATTEMPTS_OF_SITTING = Prepared(
    ATTEMPTS.join(IssuedInstance, IssuedInstance.id == Submission.instance_id)
    .where(IssuedInstance.sitting_id == bindparam("sitting"))
    .add_columns(Submission.instance_id)
)
# Counted, since for EXISTS PostgreSQL would gather the whole class's rows first.
_SUBMISSIONS = select(func.count()).where(Submission.instance_id == IssuedInstance.id)
_READABLE_DRAFTS = select(func.count()).where(
    Draft.instance_id == IssuedInstance.id, Draft.readable != literal_column("'{}'")
)
_RECEIPT = Prepared(
    TASKS.join(ProblemVersion, ProblemVersion.id == IssuedInstance.version_id).with_only_columns(
        IssuedInstance.position,
        ProblemVersion.title,
        Pool.points,
        (_READABLE_DRAFTS.scalar_subquery() > 0) | (_SUBMISSIONS.scalar_subquery() > 0),
    )
)


@dataclass(frozen=True)
class Unsubmitted:
    task: Task
    answers: Answers
    answered_at: datetime


class Standing(NamedTuple):
    task: Task
    attempts: list[Attempt]
    draft: SavedDraft | None

    def unsubmitted(self, rules: ProblemSet) -> Unsubmitted | None:
        """What the end of the sitting would submit for the student."""
        draft, attempts = self.draft, self.attempts
        if draft is None or not draft.readable:
            return None
        if attempts and attempts[-1].answers == draft.last_readable:
            return None
        if rules.attempt_limit is not None and spent(attempts) >= rules.attempt_limit:
            return None
        # A student who has seen their verdict must not lose it to idle typing afterwards.
        if attempts and rules.feedback == "immediate" and rules.keep == "last":
            return None
        return Unsubmitted(self.task, draft.last_readable, draft.last_readable_at)


def standing_of(connection: Connection, task: Task) -> Standing:
    attempts, draft = queue_attempts(connection, task), queue_draft(connection, task)
    return Standing(task, attempts(), draft())


def standings(connection: Connection, sitting_id: int) -> list[Standing]:
    """For everything issued in a sitting, earlier rounds included."""
    tasks = _TASKS_WITH_DRAFTS.queue(connection, {"sitting": sitting_id})
    attempts = defaultdict(list)
    for *attempt, task_id in _ATTEMPTS_OF_SITTING.rows(connection, {"sitting": sitting_id}):
        attempts[task_id].append(Attempt(*attempt))
    found = []
    for *columns, answers, typed_at, readable in tasks.outcome.rows:
        task, draft = Task(*columns), SavedDraft(answers, typed_at, readable) if typed_at else None
        found.append(Standing(task, attempts[task.id], draft))
    return found


def newest_standings(connection: Connection, sitting_id: int) -> list[Standing]:
    """What was typed for numbers that the student has since left behind is not an answer."""
    return newest_rounds(standings(connection, sitting_id), lambda each: each.task.position)


def current_standings(database: Database, connection: Connection, work: Work) -> list[Standing]:
    """For each of `current_tasks`."""
    return read_all_drawn(database, work, partial(newest_standings, connection))


def receipt(connection: Connection, sitting_id: int) -> Rows:
    """Each problem's position, title and points, and whether its newest round has an answer."""
    return newest_rounds(_RECEIPT.rows(connection, {"sitting": sitting_id}), lambda row: row[0])
