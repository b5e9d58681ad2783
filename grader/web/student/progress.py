"""How far a student has got with each problem, as the overview and the review show it."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import NamedTuple

from grader.courses.taking.attempts import Attempt, spent
from grader.courses.taking.disclosure import feedback_is_due, solution_is_due
from grader.courses.taking.issuing import read_all_drawn
from grader.courses.taking.sittings import Work
from grader.courses.taking.standings import current_standings, receipt
from grader.courses.taking.tasks import Task
from grader.exercises.model import Answers, Instance
from grader.store.reading import lookups
from grader.web.context import database, reading


@dataclass(frozen=True)
class Progress:
    task: Task
    instance: Instance
    attempts: list[Attempt]
    answers: Answers  # the latest that are graded, or will be
    is_submitted: bool
    unreadable: Answers


class Line(NamedTuple):
    """A problem in the overview's list."""

    position: int
    title: str
    points: float
    is_answered: bool
    is_submitted: bool = True
    has_unreadable: bool = False
    attempts_spent: int = 0
    solution_due: bool = False


def progress_of(work: Work) -> list[Progress]:
    progress = []
    for standing in current_standings(database(), lookups(reading()), work):
        (task, attempts, draft), pending = standing, standing.unsubmitted(work.problem_set)
        latest = pending or (attempts[-1] if attempts else None)
        answers, unreadable = latest.answers if latest else {}, draft.unreadable if draft else {}
        progress.append(Progress(task, task.instance, attempts, answers, not pending, unreadable))
    return progress


def overview_lines(work: Work, now: datetime) -> list[Line]:
    if not work.schedule.started_at:
        return []
    if work.phase(now) == "over" and not feedback_is_due(work, now):
        # A whole class asks for this at once, and it shows none of their work.
        handed_in = read_all_drawn(database(), work, partial(receipt, lookups(reading())))
        return [Line(*each) for each in handed_in]
    return [
        Line(
            each.task.position,
            each.instance.title,
            each.task.points,
            bool(each.answers),
            each.is_submitted,
            bool(each.unreadable),
            spent(each.attempts),
            solution_is_due(reading(), work, each.attempts, now),
        )
        for each in progress_of(work)
    ]
