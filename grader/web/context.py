"""The database and the signed-in user, as a request sees them."""

from flask import Flask, current_app, g, session
from flask_login import LoginManager, login_user, logout_user
from sqlalchemy.orm import Session

from grader.store.database import Database
from grader.store.people import User
from grader.web.visitors import Visitor, find_visitor


def install(app: Flask, store: Database) -> None:
    app.extensions["database"] = store
    app.teardown_appcontext(_close_reading)
    logins = LoginManager(app)
    # It ties a session to an address, and students change networks in the middle of an exam.
    logins.session_protection = None
    logins.user_loader(lambda key: find_visitor(reading(), key))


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


def _close_reading(error: BaseException | None) -> None:
    if (read_session := g.pop("reading", None)) is not None:
        read_session.close()
