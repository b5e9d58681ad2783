"""Points set by hand. An override outlasts later attempts and regrades, until it is withdrawn."""

from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from grader.courses import audit
from grader.courses.errors import Conflict, NotFound, Refused
from grader.courses.grades.reporting import mark_due
from grader.courses.taking.issuing import issue, newest_tasks
from grader.courses.taking.sittings import Work, ensure_sitting
from grader.courses.taking.tasks import Task
from grader.store.database import Database
from grader.store.work import Grade, IssuedInstance

LONGEST_COMMENT = 2000


def override(
    database: Database,
    work: Work,
    position: int,
    points: float | None,
    comment: str,
    author_id: int | None,
    now: datetime,
) -> None:
    """Give a student these points for one problem, with no late penalty. None withdraws them."""
    comment = comment.replace("\r\n", "\n").strip()
    if not 1 <= position <= work.problem_set.problem_count:
        raise NotFound(f"This set has no problem {position}.")
    if points is not None and not comment:
        raise Refused("Give a comment. The student sees it with their marks.")
    if len(comment) > LONGEST_COMMENT:
        raise Refused(f"A comment has at most {LONGEST_COMMENT:,} characters.")
    issue(database, [work])
    with database.write() as session:
        sitting = ensure_sitting(session, work)
        session.refresh(sitting, with_for_update=True)
        tasks = newest_tasks(session.connection(), sitting.id)
        task = next((each for each in tasks if each.position == position), None)
        if task is None:
            raise Conflict("The set's problems have just been changed. Look again, then retry.")
        share = None if points is None else _share(points, task)
        standing = standing_overrides(session, sitting.id).get(position)
        if (standing and (standing.score, standing.reason)) == _wanted(share, comment):
            return
        grade = Grade(instance_id=task.id, kind="override", score=share, reason=comment)
        grade.author_id, grade.created_at = author_id, now
        session.add(grade)
        if work.is_reported:
            mark_due(session.connection(), [sitting.id], now)
        change = _described(work, task, points, comment)
        audit.record(session, work.course.id, author_id, change, member_id=work.member.id)


def standing_overrides(session: Session, sitting_id: int) -> dict[int, Grade]:
    """Position -> the override in force there."""
    query = (
        select(IssuedInstance.position, Grade)
        .join_from(IssuedInstance, Grade)
        .where(IssuedInstance.sitting_id == sitting_id, Grade.kind == "override")
        .order_by(IssuedInstance.position, Grade.id)
    )
    newest = {position or 0: grade for position, grade in session.execute(query)}
    return {position: grade for position, grade in newest.items() if grade.score is not None}


def _wanted(share: float | None, comment: str) -> tuple[float, str] | None:
    return None if share is None else (share, comment)


def _share(points: float, task: Task) -> float:
    if not 0 <= points <= task.points:
        raise Refused(f"Give between 0 and {task.points:g} points for problem {task.position}.")
    return points / task.points if task.points else 0.0


def _described(work: Work, task: Task, points: float | None, comment: str) -> str:
    problem = f"problem {task.position} of “{work.problem_set.title}”"
    if points is None:
        return f"Withdrew the override of {problem}"
    return f"Set {problem} to {points:g} of {task.points:g} points: {comment}"
