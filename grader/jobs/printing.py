"""A set's exam sheets, or their key, as a PDF."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from sqlalchemy.orm import Session

from grader import exercises
from grader.courses.errors import Refused
from grader.courses.grades.results import batches
from grader.courses.paper.sheets import ExamSheet, prepare_sheets
from grader.courses.people.class_list import class_size, find_students
from grader.courses.progress import Report
from grader.jobs.kinds import Outcome, job_kind
from grader.jobs.set_jobs import enqueue_for, set_of
from grader.rendering import pdf
from grader.store.database import Database
from grader.store.operation import Job
from grader.store.sets import ProblemSet

SHEETS_PER_FILE = 500


@dataclass(frozen=True)
class Printing:
    key: bool = False
    size: Literal["a4", "us-letter"] = "a4"
    double_sided: bool = False
    part: int = 1  # a large class is printed in several files


def start_printing(
    session: Session, problem_set: ProblemSet, printing: Printing, author_id: int | None
) -> Job:
    if not problem_set.problem_count:
        raise Refused("Add a problem to this set first.")
    students = class_size(session, problem_set.course_id).students
    if not students:
        raise Refused("Each sheet is a student's, so import a roster first.")
    if not 1 <= printing.part <= (parts := _file_count(students)):
        raise Refused(f"This class is printed in parts 1 to {parts}.")
    return enqueue_for(print_set, session, problem_set, author_id, printing=asdict(printing))


def _file_count(students: int) -> int:
    return -(-students // SHEETS_PER_FILE)


@job_kind("print")
def print_set(database: Database, arguments: dict[str, Any], report: Report) -> Outcome:
    printing = Printing(**arguments["printing"])
    with database.read() as session:
        problem_set = set_of(session, arguments)
        front = pdf.Paper(problem_set.title, [], problem_set.course.title, problem_set.instructions)
        everyone = find_students(session, problem_set.course_id)
    members = everyone[(printing.part - 1) * SHEETS_PER_FILE :][:SHEETS_PER_FILE]
    sheets: list[ExamSheet] = []
    for batch in batches(members, 25):
        report(len(sheets), 2 * len(members))
        sheets += prepare_sheets(database, problem_set.id, batch)
    file = typeset(front, sheets, printing, report)
    parts = _file_count(len(everyone))
    part = f" {printing.part}" if parts > 1 else ""
    filename = f"{problem_set.title} {'key' if printing.key else 'sheets'}{part}.pdf"
    texts = [front.title, front.subtitle, *(sheet.name for sheet in sheets)]
    result = {"filename": filename, "sheets": len(sheets), "parts": parts}
    return Outcome(result | {"warning": font_warning(texts)}, file)


def font_warning(texts: Sequence[str]) -> str:
    if not (lacking := pdf.unprintable(texts)):
        return ""
    others = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
    return (
        f"No font on the printing machine has every character of “{lacking[0]}”{others}, so some "
        "show as boxes. Install a font for that script there, such as Noto, and print again."
    )


def typeset(
    front: pdf.Paper, sheets: Sequence[ExamSheet], printing: Printing, report: Report
) -> bytes:
    """Drawing the sheets counts as the first half of the progress, and this as the second."""
    printed = _WhenNeeded(sheets, printing.key)
    paper = replace(front, sheets=printed, size=printing.size, double_sided=printing.double_sided)
    make = pdf.key_pdf if printing.key else pdf.exam_pdf
    return make(paper, report=lambda done: report(len(sheets) + done, 2 * len(sheets)))


@dataclass(frozen=True)
class _WhenNeeded(Sequence[pdf.Sheet]):
    """Sheets that are worked out a batch at a time: a class's solutions would fill the memory."""

    sheets: Sequence[ExamSheet]
    with_steps: bool

    def __len__(self) -> int:
        return len(self.sheets)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [_printed(sheet, self.with_steps) for sheet in self.sheets[index]]
        return _printed(self.sheets[index], self.with_steps)


def _printed(sheet: ExamSheet, with_steps: bool) -> pdf.Sheet:
    problems = [
        pdf.SheetProblem(
            replace(task.instance, statement=exercises.statement_for(task.instance, task.policy)),
            task.points,
            exercises.worked_solution(task.instance) if with_steps else (),
        )
        for task in sheet.tasks
    ]
    return pdf.Sheet(sheet.code, problems, sheet.name, sheet.student_id)
