"""Finds the user whom a session names, and in the same query the work that they ask for."""

from dataclasses import dataclass
from typing import NamedTuple

from flask import g, session
from flask_login import UserMixin
from sqlalchemy import bindparam, literal_column, select
from sqlalchemy.orm import Session, aliased

from grader.courses.taking.issuing import TASK_COLUMNS, with_newest_task
from grader.courses.taking.sittings import WORK_ON_SET, Work
from grader.courses.taking.tasks import Task
from grader.store.people import Member, User
from grader.store.prepared import Prepared, PreparedModels
from grader.store.reading import lookups

_COLUMNS = (User.id, User.name, User.session_key, User.is_admin, User.is_guest)
_place = aliased(Member)
_OTHER_PLACES = select(_place.id).where(
    _place.user_id == User.id,
    (_place.course_id != bindparam("course")) | (_place.role != literal_column("'student'")),
)
_HAS_KEY = User.session_key == bindparam("key")
# Each is listed by whether the session is for one course only.
_CONDITIONS = (_HAS_KEY, _HAS_KEY & ~_OTHER_PLACES.exists())
_VISITOR = [Prepared(select(*_COLUMNS).where(each)) for each in _CONDITIONS]
_WORK_OF_VISITOR = [
    # Given the user's id, the planner doesn't look for them among all the course's members.
    WORK_ON_SET.join(User, User.id == Member.user_id).where(
        User.id == select(User.id).where(each).correlate(None).scalar_subquery()
    )
    for each in _CONDITIONS
]
_WITHOUT_TASK = [PreparedModels(each, *_COLUMNS) for each in _WORK_OF_VISITOR]
_WITH_TASK = [
    PreparedModels(with_newest_task(each), *_COLUMNS, *TASK_COLUMNS) for each in _WORK_OF_VISITOR
]


@dataclass(eq=False)
class Visitor(UserMixin):  # type: ignore[misc]
    """What Flask-Login's `current_user` is once someone has signed in."""

    id: int
    name: str
    session_key: str
    is_admin: bool
    is_guest: bool

    def get_id(self) -> str:
        return self.session_key


class Found(NamedTuple):
    work: Work
    task: Task | None  # the newest at the position asked for, if it has been drawn


def find_visitor(reading: Session, key: str) -> Visitor | None:
    course = session.get("only_course")
    row = _VISITOR[bool(course)].first(lookups(reading), {"key": key, "course": course})
    return Visitor(*row) if row else None


def visitors_work(reading: Session, set_id: int, position: int | None) -> Found | None:
    """The signed-in member's work on a set that they may see."""
    course = session.get("only_course")
    values = {"key": session.get("_user_id"), "course": course, "set": set_id, "position": position}
    row = (_WITH_TASK if position else _WITHOUT_TASK)[bool(course)].first(reading, values)
    if row is None:
        return None
    its_course, problem_set, member, sitting, *cells = row
    work, visitor = Work(its_course, problem_set, member, sitting), Visitor(*cells[: len(_COLUMNS)])
    g._login_user = visitor  # where Flask-Login looks before it loads one
    if not work.is_visible or visitor.is_guest:
        return None
    task = cells[len(_COLUMNS) :]
    return Found(work, Task(*task) if any(task) else None)
