"""What staff look back on: one student's work in a set, and the audit trail."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, overload

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from grader.courses.taking.attempts import Attempt
from grader.courses.taking.drafts import SavedDraft
from grader.courses.taking.sittings import Work
from grader.courses.taking.standings import standings
from grader.courses.taking.tasks import Task
from grader.store.operation import AuditEntry
from grader.store.people import Member, User
from grader.store.reading import lookups
from grader.store.work import Grade, IssuedInstance


@dataclass(frozen=True)
class TaskRecord:
    task: Task
    attempts: list[Attempt]
    draft: SavedDraft | None  # only where it holds something that was not submitted
    grades: Sequence[tuple[Grade, str | None]]  # oldest first, each with its author's name
    solution_seen_at: datetime | None


def task_records(session: Session, work: Work) -> dict[int, list[TaskRecord]]:
    """Position -> every instance that the student has had there, oldest first."""
    records: dict[int, list[TaskRecord]] = defaultdict(list)
    if work.sitting is None:
        return records
    grades = defaultdict(list)
    query = (
        select(Grade, User.name)
        .join_from(IssuedInstance, Grade)
        .outerjoin(User, User.id == Grade.author_id)
        .where(IssuedInstance.sitting_id == work.sitting.id)
    )
    for grade, author in session.execute(query.order_by(Grade.id)):
        grades[grade.instance_id].append((grade, author))
    seen = select(IssuedInstance.id, IssuedInstance.solution_seen_at)
    seen_at = dict(session.execute(seen.filter_by(sitting_id=work.sitting.id)).all())
    for task, attempts, draft in standings(lookups(session), work.sitting.id):
        if draft and (not draft.answers or any(a.answers == draft.answers for a in attempts)):
            draft = None
        record = TaskRecord(task, attempts, draft, grades[task.id], seen_at[task.id])
        records[task.position].append(record)
    return records


class AuditTrail(Sequence[Any]):
    """Rows of entry, author's name and member, newest first. Only a slice is ever loaded."""

    def __init__(self, session: Session, course_id: int, member_id: int | None = None) -> None:
        chosen = [AuditEntry.course_id == course_id]
        if member_id is not None:
            chosen.append(AuditEntry.member_id == member_id)
        self._session = session
        self._length = session.scalar(select(func.count()).where(*chosen)) or 0
        self._query = (
            select(AuditEntry, User.name, Member)
            .outerjoin(User, User.id == AuditEntry.author_id)
            .outerjoin(Member, Member.id == AuditEntry.member_id)
            .where(*chosen)
            .order_by(AuditEntry.id.desc())
        )

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, int):
            return self[index : index + 1][0]
        start, stop, _ = index.indices(self._length)
        return self._session.execute(self._query.slice(start, stop)).all()
