"""The gradebook of a course and the results of a set, as tables for a spreadsheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy.orm import Session

from grader.courses.grades.results import Result, all_results, batches, results_of
from grader.courses.people.class_list import find_students
from grader.courses.setting.pools import has_been_issued
from grader.courses.setting.set_views import sets_with_points
from grader.store.people import Member
from grader.store.sets import ProblemSet
from grader.tables import Cell

DECIMALS = 4
STUDENT_HEADINGS = ("Id", "Name", "E-mail")
NOT_GRADED = "not graded yet"  # a number could be too low, and an empty cell means absent


@dataclass(frozen=True)
class Line:
    member: Member
    results: Sequence[Result]  # one for each set

    @property
    def total(self) -> float:
        return sum(each.score.points for each in self.counted)

    @property
    def counted(self) -> list[Result]:
        return [each for each in self.results if counts_in_total(each.work.problem_set)]


def counts_in_total(problem_set: ProblemSet) -> bool:
    return problem_set.preset != "practice"


def possible_total(sets: Sequence[ProblemSet]) -> float:
    return sum(each.total_points for each in sets if counts_in_total(each))


def graded_sets(session: Session, course_id: int) -> list[ProblemSet]:
    """Those that are published, and those that were given out on paper or withdrawn since."""
    sets = sets_with_points(session, course_id)
    return [each for each in sets if each.published_at or has_been_issued(session, each)]


def lines_of(session: Session, sets: Sequence[ProblemSet], members: Sequence[Member]) -> list[Line]:
    columns = [results_of(session, problem_set, members) for problem_set in sets]
    return [Line(member, results) for member, *results in zip(members, *columns, strict=True)]


def course_table(session: Session, course_id: int, now: datetime) -> Iterator[list[Cell]]:
    """A header, then a row for each student. A set that they never started is left empty."""
    sets = graded_sets(session, course_id)
    headings = [_out_of(each.title, each.total_points) for each in sets]
    yield [*STUDENT_HEADINGS, *headings, _out_of("Total without practice", possible_total(sets))]
    for members in batches(find_students(session, course_id), size=200):
        for line in lines_of(session, sets, members):
            is_partial = any(each.work.awaits_grading(now) for each in line.counted)
            total = NOT_GRADED if is_partial else round(line.total, DECIMALS)
            yield [*_student(line.member), *(_total(each, now) for each in line.results), total]


def set_table(session: Session, problem_set: ProblemSet, now: datetime) -> Iterator[list[Cell]]:
    slots = dict(enumerate(problem_set.slots, start=1))
    headings = [_out_of(f"Problem {position}", pool.points) for position, pool in slots.items()]
    yield [*STUDENT_HEADINGS, *headings, _out_of("Total", problem_set.total_points), "Notes"]
    for result in all_results(session, problem_set, find_students(session, problem_set.course_id)):
        scores = map(result.score.problems.get, slots)
        points: list[Cell] = [round(score.points, DECIMALS) if score else None for score in scores]
        if result.work.awaits_grading(now):
            points = [NOT_GRADED for _ in slots]
        yield [*_student(result.work.member), *points, _total(result, now), _notes(result)]


def _out_of(title: str, points: float) -> str:
    return f"{title} (of {points:g})"


def _student(member: Member) -> list[Cell]:
    return [member.student_id, member.name, member.email]


def _total(result: Result, now: datetime) -> Cell:
    if result.work.awaits_grading(now):
        return NOT_GRADED
    return round(result.score.points, DECIMALS) if result.has_mark else None


def _notes(result: Result) -> Cell:
    notes = [
        f"problem {position} {'late' if score.late_factor < 1 else 'overridden'}"
        for position, score in result.score.problems.items()
        if score.late_factor < 1 or score.submission_id is None
    ]
    return ", ".join(notes) or None
