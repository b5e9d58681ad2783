"""The database and the signed-in user, as a request sees them."""

from dataclasses import dataclass

from flask import Flask, current_app, g, session
from flask_login import LoginManager, UserMixin, login_user, logout_user
from sqlalchemy import bindparam, literal_column, select
from sqlalchemy.orm import Session, aliased

from grader.courses.taking.sittings import WORK_ON_SET, Work
from grader.store.database import Database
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
_WORK_AND_VISITOR = [
    PreparedModels(
        # Given the user's id, the planner doesn't look for them among all the course's members.
        WORK_ON_SET.join(User, User.id == Member.user_id).where(
            User.id == select(User.id).where(each).correlate(None).scalar_subquery()
        ),
        *_COLUMNS,
    )
    for each in _CONDITIONS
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


def install(app: Flask, store: Database) -> None:
    app.extensions["database"] = store
    app.teardown_appcontext(_close_reading)
    logins = LoginManager(app)
    # It ties a session to an address, and students change networks in the middle of an exam.
    logins.session_protection = None
    logins.user_loader(_load_visitor)


def database() -> Database:
    store: Database = current_app.extensions["database"]
    return store


def reading() -> Session:
    """This request's session for reading. To change a row, fetch it in `database().write()`."""
    if "reading" not in g:
        g.reading = database().read()
    read_session: Session = g.reading
    return read_session


def sign_in(user: User, only_course: int | None = None) -> None:
    """Start a fresh session. A tab that the same user has open keeps working.

    A course's staff can use its students' codes and links themselves. So a session for
    `only_course` ends when its user becomes anything but a student of that course.
    """
    if session.get("_user_id") != user.session_key:
        session.clear()
    session["only_course"] = only_course
    login_user(Visitor(user.id, user.name, user.session_key, user.is_admin, user.is_guest))


def sign_out() -> None:
    logout_user()
    session.clear()


def visitors_work(set_id: int) -> Work | None:
    """The signed-in member's work on a set that they may see. One query finds them both."""
    course = session.get("only_course")
    values = {"key": session.get("_user_id"), "course": course, "set": set_id}
    if (row := _WORK_AND_VISITOR[bool(course)].first(reading(), values)) is None:
        return None
    work, visitor = Work(*row[: -len(_COLUMNS)]), Visitor(*row[-len(_COLUMNS) :])
    g._login_user = visitor  # where Flask-Login looks before it loads one
    return work if work.is_visible and not visitor.is_guest else None


def _load_visitor(key: str) -> Visitor | None:
    course = session.get("only_course")
    row = _VISITOR[bool(course)].first(lookups(reading()), {"key": key, "course": course})
    return Visitor(*row) if row else None


def _close_reading(error: BaseException | None) -> None:
    if (read_session := g.pop("reading", None)) is not None:
        read_session.close()
