"""Who may use a route. Every view carries one rule; a view without one refuses everybody.

Put the rule below the route decorator. What is somebody else's answers 404, like what is nobody's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from flask import Flask, abort, current_app, g, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user
from werkzeug import exceptions
from werkzeug.routing import IntegerConverter, Map

from grader.courses import errors
from grader.courses.people.membership import find_member
from grader.courses.people.throttle import Throttled
from grader.courses.taking.sittings import own_work
from grader.store.base import LARGEST_ID
from grader.store.people import Role
from grader.web.context import database, reading
from grader.web.errors import show
from grader.web.visitors import Found, visitors_work

View = TypeVar("View", bound=Callable[..., Any])


@dataclass(frozen=True)
class Rule:
    name: str
    enforce: Callable[[], None]  # raises to refuse

    def __call__(self, view: View) -> View:
        view.access_rule = self  # type: ignore[attr-defined]
        return view


def rule_of(view: Callable[..., Any]) -> Rule | None:
    return getattr(view, "access_rule", None)


def _route_value(name: str) -> Any:
    return (request.view_args or {})[name]


def _signed_in() -> None:
    if not current_user.is_authenticated or current_user.is_guest:
        abort(401)


def _practice() -> None:
    if not database().settings.open_practice:
        _signed_in()


def _administrator() -> None:
    _signed_in()
    if not current_user.is_admin:
        abort(403, "Only the administrator can do this.")


def _in_course_as(*roles: Role) -> Callable[[], None]:
    def enforce() -> None:
        _signed_in()
        g.member = find_member(reading(), _route_value("course_id"), current_user.id)
        g.course = g.member.course
        if g.member.role not in roles:
            abort(403, f"This is for the course's {' and '.join(f'{role}s' for role in roles)}.")

    return enforce


def _own_work() -> None:
    set_id, position = _route_value("set_id"), (request.view_args or {}).get("position")
    if (found := visitors_work(reading(), set_id, position)) is None:  # the long way says why not
        _signed_in()
        found = Found(own_work(reading(), set_id, current_user.id), None)
    work, g.task = found
    g.work, g.member, g.course = work, work.member, work.course


public = Rule("public", lambda: None)
practice = Rule("practice", _practice)  # anyone signed in, and visitors where practice is open
signed_in = Rule("signed_in", _signed_in)
administrator = Rule("administrator", _administrator)
# These need <int:course_id>, and set g.course and g.member.
course_member = Rule("course_member", _in_course_as("instructor", "assistant", "student"))
course_staff = Rule("course_staff", _in_course_as("instructor", "assistant"))
instructor = Rule("instructor", _in_course_as("instructor"))
# This needs <int:set_id>, and also sets g.work. With <int:position>, it may find g.task too.
set_member = Rule("set_member", _own_work)


class _RowId(IntegerConverter):
    """An `int` in a route stops where the database's ids do."""

    regex = r"[0-9]{1,10}"

    def __init__(self, url_map: Map) -> None:
        super().__init__(url_map, max=LARGEST_ID)


def install(app: Flask) -> None:
    app.url_map.converters["int"] = _RowId
    app.before_request(_enforce_rule)
    app.register_error_handler(errors.Refused, lambda refusal: show(as_http_error(refusal)))
    public(app.view_functions["static"])


def as_http_error(refusal: errors.Refused) -> exceptions.HTTPException:
    if isinstance(refusal, Throttled):
        return exceptions.TooManyRequests(str(refusal), retry_after=refusal.retry_after)
    if isinstance(refusal, errors.NotFound):
        return exceptions.NotFound(str(refusal))
    if isinstance(refusal, errors.Conflict):
        return exceptions.Conflict(str(refusal))
    return exceptions.UnprocessableEntity(str(refusal))


def _enforce_rule() -> ResponseReturnValue | None:
    if request.endpoint is None:
        return None
    rule = rule_of(current_app.view_functions[request.endpoint])
    if rule is None:
        raise RuntimeError(f"the route {request.endpoint} has no access rule")
    try:
        rule.enforce()
    except exceptions.Unauthorized:
        # A refused post keeps its text on the error page; a redirect would drop it.
        wants_page = request.method == "GET" and request.accept_mimetypes.best != "application/json"
        if not wants_page or request.path.startswith("/api/"):
            raise
        here = request.script_root + request.full_path.removesuffix("?")
        return redirect(url_for("accounts.sign_in", next=here))
    return None
