"""One problem in front of one student, in a set or in free practice."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from grader.courses.taking.attempts import Attempt, attempts_of
from grader.courses.taking.sittings import Work
from grader.courses.taking.tasks import Task
from grader.exercises.model import Json
from grader.store.reading import lookups
from grader.web.addresses import url_for
from grader.web.context import reading


@dataclass(frozen=True)
class Desk:
    task: Task
    now: datetime
    work: Work | None = None
    newest_round: int | None = None  # only where the task is an earlier round, to be read again

    @property
    def is_open(self) -> bool:
        if self.work is None:
            return True
        return self.newest_round is None and self.work.phase(self.now) == "running"

    @property
    def attempt_limit(self) -> int | None:
        return self.work.problem_set.attempt_limit if self.work else None

    @property
    def offers_another(self) -> bool:
        return self.work is None or (self.is_open and self.work.problem_set.new_instances)

    def attempts(self) -> list[Attempt]:
        return attempts_of(lookups(reading()), self.task)

    def endpoint(self, view: str) -> str:
        return f"student.{view}" if self.work else f"student.practice_{view}"

    @property
    def route_values(self) -> Json:
        if self.work is None:
            return {"public_id": self.task.public_id}
        values = {"set_id": self.work.problem_set.id, "position": self.task.position}
        return values | {"round": self.task.round} if self.newest_round else values

    def url(self, view: str, **values: Any) -> str:
        return url_for(self.endpoint(view), **(self.route_values | values))


def milliseconds(moment: datetime | None) -> int | None:
    return int(moment.timestamp() * 1000) if moment else None


def clock(work: Work | None, now: datetime) -> Json:
    """What the page's countdown follows."""
    return {
        "now": milliseconds(now),
        "ends": milliseconds(work.schedule.ends_at) if work else None,
        "over": work is not None and work.phase(now) == "over",
    }
