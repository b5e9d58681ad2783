"""Answers from paper: marked by the usual rule, and stored all together or not at all."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from string import ascii_lowercase

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from grader.courses import audit
from grader.courses.errors import Refused
from grader.courses.grades.reporting import mark_due
from grader.courses.grades.results import batches
from grader.courses.paper.answer_table import AnswerRow, Typed, typed_answers
from grader.courses.paper.sheets import NOT_THIS_EXAM, ExamSheet, printed_works, sheets_of
from grader.courses.progress import Report
from grader.courses.taking.attempts import add_attempt
from grader.courses.taking.closing import finish
from grader.courses.taking.sittings import Work, ensure_sitting
from grader.courses.taking.tasks import Task
from grader.exercises import Answers, Marks
from grader.store.database import Database
from grader.store.sets import ProblemSet
from grader.store.work import IssuedInstance, Sitting, Submission
from grader.tables import BadRow

Entered = Mapping[int, Answers]  # by the id of the instance


@dataclass(frozen=True)
class MarkedProblem:
    task: Task
    answers: Answers
    marks: Marks
    corrects: bool  # an earlier entry


@dataclass
class ImportPlan:
    sheets: list[tuple[Work, list[MarkedProblem]]] = field(default_factory=list)
    unchanged: int = 0
    bad_rows: list[BadRow] = field(default_factory=list)


def progress(session: Session, set_id: int) -> tuple[int, int]:
    """How many sheets have been printed, and how many of them entered."""
    printed = select(func.count(Sitting.sheet_code)).where(Sitting.set_id == set_id)
    entry = select(Submission.id).join(IssuedInstance).where(Submission.source == "paper")
    entered = printed.where(entry.where(IssuedInstance.sitting_id == Sitting.id).exists())
    return session.scalars(printed).one(), session.scalars(entered).one()


def entered_answers(session: Session, tasks: Iterable[Task]) -> Entered:
    """What was last entered from paper for each of these."""
    ids = [task.id for task in tasks]
    query = select(Submission.instance_id, Submission.answers).filter_by(source="paper")
    rows = session.execute(query.where(Submission.instance_id.in_(ids)).order_by(Submission.id))
    return dict(rows.all())


def mark_sheet(sheet: ExamSheet, typed: Typed, entered: Entered) -> list[MarkedProblem]:
    """The problems whose answers differ from those entered. A part not in `typed` stays."""
    marked, faults = [], []
    for task in sheet.tasks:
        earlier = entered.get(task.id, {})
        answers = task.given({**earlier, **typed.get(task.position, {})})
        if answers != earlier:
            marks = task.grade(answers)
            marked.append(MarkedProblem(task, answers, marks, task.id in entered))
            faults += [
                f"Problem {task.position}{letter} cannot be read: {result['message']}"
                for letter, result in zip(ascii_lowercase, marks.parts.values(), strict=False)
                if result["verdict"] == "unreadable"
            ]
    if faults:
        raise Refused(" ".join(faults))
    return marked


def plan_import(
    session: Session,
    problem_set: ProblemSet,
    rows: Sequence[AnswerRow],
    report: Report,
) -> ImportPlan:
    works = {w.sitting.sheet_code: w for w in printed_works(session, problem_set) if w.sitting}
    plan = ImportPlan()
    for batch in batches(rows, 50):
        report(len(plan.sheets) + plan.unchanged + len(plan.bad_rows), len(rows))
        found = sheets_of(session, [works[row.code] for row in batch if row.code in works])
        sheets = {each.code: each for each in found}
        entered = entered_answers(session, (task for each in found for task in each.tasks))
        for row in batch:
            try:
                if (sheet := sheets.get(row.code)) is None:
                    raise Refused(NOT_THIS_EXAM.format(row.code))
                if marked := mark_sheet(sheet, typed_answers(row, sheet.tasks), entered):
                    plan.sheets.append((works[row.code], marked))
                else:
                    plan.unchanged += 1
            except Refused as refusal:
                plan.bad_rows.append(BadRow(row.number, str(refusal)))
    return plan


def store_sheets(
    database: Database,
    sheets: Sequence[tuple[Work, Sequence[MarkedProblem]]],
    author_id: int | None,
    now: datetime,
) -> None:
    """A sheet that is entered counts as handed in, so it ends any work online."""
    for work, _ in sheets:
        if work.schedule.started_at:
            finish(database, work, "staff", now)
    with database.write() as session:
        for work, marked in sorted(sheets, key=lambda sheet: sheet[0].member.id):
            _store_sheet(session, work, marked, author_id, now)
        reported = (work.sitting for work, _ in sheets if work.is_reported)
        mark_due(session.connection(), [sitting.id for sitting in reported if sitting], now)


def _store_sheet(
    session: Session,
    work: Work,
    marked: Sequence[MarkedProblem],
    author_id: int | None,
    now: datetime,
) -> None:
    sitting = ensure_sitting(session, work)
    session.refresh(sitting, with_for_update=True)
    entered = entered_answers(session, (each.task for each in marked))
    marked = [each for each in marked if each.answers != entered.get(each.task.id)]
    if not marked:  # the same sheet came in twice at once
        return
    sitting.started_at = sitting.started_at or now
    sitting.finished_at, sitting.finished_by = sitting.finished_at or now, "staff"
    connection = session.connection()
    for each in marked:
        add_attempt(
            connection, each.task, each.answers, each.marks, source="paper", answered_at=now
        )
    did = "Corrected" if any(each.corrects for each in marked) else "Entered"
    positions = ", ".join(str(each.task.position) for each in marked)
    change = f"{did} the paper answers to problem {positions} of “{work.problem_set.title}”"
    audit.record(session, work.course.id, author_id, change, member_id=work.member.id)
