"""Marking stored answers again, for a preview or for good.

An answer that arrives during a regrade is marked by the new policy as it is stored (see
`add_attempt`), so it is enough to go through those that were there before.
"""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Select, insert, select
from sqlalchemy.orm import Session

from grader import exercises
from grader.courses.grades.reporting import mark_due
from grader.courses.grades.results import Result, batches, results_of
from grader.courses.grades.scores import count
from grader.courses.people.class_list import find_students
from grader.courses.progress import Report
from grader.courses.setting.policies import Policies, described, stored_form
from grader.courses.taking.attempts import IS_NEWEST_GRADE
from grader.courses.taking.tasks import Task
from grader.exercises import Json, Marks, Policy
from grader.store.base import utc_now
from grader.store.database import Database
from grader.store.people import Member
from grader.store.sets import ProblemSet, SetProblem
from grader.store.work import Grade, IssuedInstance, Sitting, Submission

STUDENTS_PER_TRANSACTION = 50


log = logging.getLogger(__name__)


class Remarked(NamedTuple):
    sitting_id: int
    instance_id: int
    submission_id: int
    grade_id: int  # the grade that it had
    policy: Json
    marks: Marks


@dataclass(frozen=True)
class Change:
    member_id: int
    before: float
    change: float


@dataclass
class Tally:
    regraded: int = 0
    failed: int = 0  # we could not mark these again, so they keep their grades
    changes: list[Change] = field(default_factory=list)


def preview(database: Database, set_id: int, policies: Policies, report: Report) -> Tally:
    """Whose totals these policies would change. Nothing is stored."""
    tally = Tally()
    with database.read() as session:
        problem_set = session.get_one(ProblemSet, set_id)
        members = find_students(session, problem_set.course_id)
        for number, batch in enumerate(batches(members, STUDENTS_PER_TRANSACTION)):
            report(number * STUDENTS_PER_TRANSACTION, len(members))
            results = results_of(session, problem_set, batch)
            sitting_ids = [each.work.sitting.id for each in results if each.work.sitting]
            remarked = _remark(session, sitting_ids, policies, policies, tally)
            scores = {each.grade_id: each.marks.score for each in remarked}
            tally.regraded += len(remarked)
            for result in results:
                if change := _total_with(result, scores) - result.score.points:
                    tally.changes.append(Change(result.work.member.id, result.score.points, change))
    return tally


def regrade(
    database: Database,
    set_id: int,
    problem_ids: Collection[int],
    author_id: int | None,
    report: Report,
) -> Tally:
    """Add a grade wherever the stored policies now give other marks. A second run adds none."""
    tally = Tally()
    with database.read() as session:
        sittings = session.scalars(select(Sitting.id).filter_by(set_id=set_id).order_by("id")).all()
    for number, batch in enumerate(batches(sittings, STUDENTS_PER_TRANSACTION)):
        report(number * STUDENTS_PER_TRANSACTION, len(sittings))
        with database.write() as session:
            _lock(session, batch)  # waits for answers that were being stored as the policy changed
        with database.read() as session:
            remarked = _remark(session, batch, problem_ids, {}, tally)
        if remarked:
            with database.write() as session:
                _lock(session, batch)
                tally.regraded += _store(session, remarked, author_id, utc_now())
    return tally


def _total_with(result: Result, scores: dict[int, float]) -> float:
    grades = [row._replace(score=scores.get(row.id, row.score)) for row in result.grades]
    return count(result.work, grades).points


def _newest_grades(sitting_ids: Collection[int], *columns: Any) -> Select[*tuple[Any, ...]]:
    return (
        select(Grade.id, SetProblem.policy, *columns)
        .select_from(IssuedInstance)
        .join(SetProblem)
        .join(Submission, Submission.instance_id == IssuedInstance.id)
        .join(Grade, Grade.submission_id == Submission.id)
        .where(IssuedInstance.sitting_id.in_(sitting_ids), IS_NEWEST_GRADE)
    )


def _remark(
    session: Session,
    sitting_ids: Sequence[int],
    problem_ids: Collection[int],
    proposed: Policies,
    tally: Tally,
) -> list[Remarked]:
    """The answers whose marks differ under the proposed policies, or else the stored ones."""
    query = _newest_grades(
        sitting_ids,
        *(IssuedInstance.sitting_id, IssuedInstance.set_problem_id, IssuedInstance.data),
        *(Grade.instance_id, Grade.submission_id, Grade.parts, Submission.answers),
    )
    remarked = []
    for row in session.connection().execute(query).all():
        # Chosen here: in SQL it tempts the planner to scan the whole class for every batch.
        if row.set_problem_id not in problem_ids:
            continue
        policy = stored_form(proposed[row.set_problem_id]) if proposed else row.policy
        try:
            # Not by `task.grade`, which would keep the whole class's instances for more answers.
            task = Task(row.instance_id, "", row.data, policy)
            marks = exercises.grade(task.instance, row.answers, task.policy)
        except Exception:
            log.exception("could not mark submission %s again", row.submission_id)
            tally.failed += 1
            continue
        if _outcome(marks.parts) != _outcome(row.parts):
            ids = (row.sitting_id, row.instance_id, row.submission_id, row.id)
            remarked.append(Remarked(*ids, policy, marks))
    return remarked


def _outcome(parts: Json) -> list[tuple[object, ...]]:
    return [(p["verdict"], p["score"], p["mistake"], p["message"]) for p in parts.values()]


def _lock(session: Session, sitting_ids: Sequence[int]) -> None:
    query = select(Sitting.id).where(Sitting.id.in_(sitting_ids)).order_by(Sitting.id)
    session.execute(query.with_for_update())


def _store(session: Session, remarked: list[Remarked], author_id: int | None, now: datetime) -> int:
    """What another regrade has overtaken in the meantime is left to that one."""
    newest = session.execute(_newest_grades({each.sitting_id for each in remarked}))
    policy_by_grade = {row.id: row.policy for row in newest}
    current = [each for each in remarked if policy_by_grade.get(each.grade_id) == each.policy]
    if not current:
        return 0
    common = {"kind": "regrade", "author_id": author_id, "created_at": now}
    rows = [
        {
            "instance_id": each.instance_id,
            "submission_id": each.submission_id,
            "score": each.marks.score,
            "parts": each.marks.parts,
            "reason": f"Regraded with {described(Policy(**each.policy))}",
            **common,
        }
        for each in current
    ]
    session.connection().execute(insert(Grade), rows)
    reported = (
        select(Sitting.id)
        .join(Member)
        .join(ProblemSet, ProblemSet.id == Sitting.set_id)
        .where(Sitting.id.in_({each.sitting_id for each in current}))
        .where(ProblemSet.reports_grades, Member.role == "student")
    )
    mark_due(session.connection(), session.scalars(reported), now)
    return len(current)
