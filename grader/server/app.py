"""Builds the WSGI application from its doors."""

from collections.abc import Callable, MutableMapping
from typing import Any

from flask import Flask
from flask.templating import Environment

from grader import api, lti
from grader.server import fairness, health, logs, proxy
from grader.server.uploads import LARGEST_REQUEST
from grader.settings import Settings
from grader.store.database import Database
from grader.web import (
    access,
    accounts,
    context,
    errors,
    grades,
    security,
    student,
    teaching,
    templating,
)
from grader.web.form_tokens import FormTokens
from grader.web.messages import Request, Response
from grader.web.sessions import Sessions


class _Templates(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """A plain copy. Jinja's chain of mappings is walked for every page and every import."""
        return {**self.globals, **(d or {})}


class _Application(Flask):
    jinja_environment = _Templates
    request_class = Request
    response_class = Response

    def ensure_sync(self, func: Callable[..., Any]) -> Callable[..., Any]:
        """No view or hook is async, so none need be inspected on every request."""
        return func


def create_app(database: Database) -> Flask:
    """The whole service, on a database that `open_database` has made ready."""
    app = _Application("grader.web")
    app.config.update(
        SECRET_KEY=database.secret("session"),
        SESSION_COOKIE_NAME="grader_session",
        SESSION_COOKIE_SAMESITE="Lax",
        MAX_CONTENT_LENGTH=LARGEST_REQUEST,
        WTF_CSRF_TIME_LIMIT=None,
        # The token is enough, and privacy settings may strip the Referer.
        WTF_CSRF_SSL_STRICT=False,
    )
    app.session_interface = Sessions()
    context.install(app, database)
    FormTokens(app)
    for part in (access, fairness, security, templating, errors):
        part.install(app)
    for pages in (accounts, student, teaching, grades, health):
        app.register_blueprint(pages.blueprint)
    for door in (api, lti):
        door.install(app)
    for outermost in (logs, proxy):
        outermost.install(app, database.settings)
    return app


def load_app(settings: Settings) -> Flask:
    """What each of the server's processes starts with."""
    logs.configure_logging(settings)
    app = create_app(Database(settings))
    # Compiled now, or the first students to arrive would each compile them at once.
    for name in app.jinja_env.list_templates(filter_func=_is_on_a_students_path):
        app.jinja_env.get_template(name)
    return app


def _is_on_a_students_path(template: str) -> bool:
    return template.startswith("student/") or "/" not in template
