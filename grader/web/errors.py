"""Error pages that say what to do next, and that hand back whatever was typed.

They must work while the database is away, so they never ask who is signed in.
"""

from collections.abc import Callable

from flask import Flask, current_app, jsonify, make_response, request
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException, InternalServerError, ServiceUnavailable

from grader.store.database import UNAVAILABLE

Renderer = Callable[[HTTPException], ResponseReturnValue]

_EXPLANATIONS = {
    400: ("That request made no sense to us", "Go back, reload the page and try again."),
    401: ("You are signed out", "Sign in again, with your personal link or from your course page."),
    403: ("This page is not open to you", "Check that you are signed in as the right person."),
    404: ("There is no such page", "Check the address, or find your way from the home page."),
    405: ("This address can't be opened like that", "Find your way from the home page."),
    409: ("That can't be done now", "Reload the page to see how things stand."),
    413: ("That is too much to send at once", "Go back and send less, or a smaller file."),
    429: ("Too many tries", "Wait a little, then try again."),
    500: ("Something went wrong on our side", "It is not your mistake. Please try again."),
    503: ("We can't reach our records", "It is not your mistake. Try again in a moment."),
}
_STALE_FORM = ("This page had expired", "Nothing was changed. Please send it again.")
_PASSING = (429, 500, 503)
_WORTH_RETRYING = (401, *_PASSING)
_SECRET_FIELDS = ("password", "token", "secret")


def install(app: Flask) -> None:
    app.extensions.setdefault("error_renderers", {})
    app.register_error_handler(HTTPException, show)
    for outage in UNAVAILABLE:
        app.register_error_handler(outage, _database_unavailable)


def delegate(app: Flask, path_prefix: str, renderer: Renderer) -> None:
    """Let another door word every error under its prefix, unknown addresses included."""
    app.extensions.setdefault("error_renderers", {})[path_prefix] = renderer


def wants_json() -> bool:
    """Is it a page's script that asks?"""
    return request.headers.get("Accept", "").startswith("application/json")


def show(error: HTTPException) -> ResponseReturnValue:
    for prefix, renderer in current_app.extensions["error_renderers"].items():
        if request.path.startswith(prefix):
            return renderer(error)  # type: ignore[no-any-return]
    title, advice = _explain(error)
    if wants_json():
        response = jsonify(title=title, message=advice, stale=isinstance(error, CSRFError))
    else:
        page = current_app.jinja_env.get_template("error.html")
        unsaved = _unsaved_fields(error)
        offers = {
            "may_pass": request.method == "GET" and error.code in _PASSING,
            "is_signed_out": error.code == 401 or isinstance(error, CSRFError),
        }
        response = make_response(page.render(title=title, advice=advice, unsaved=unsaved, **offers))
    response.status_code = error.code or InternalServerError.code
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def _database_unavailable(error: Exception) -> ResponseReturnValue:
    # The full error would put the statement's parameters, such as answers, in the log.
    current_app.logger.error("The database is unavailable: %s", getattr(error, "orig", error))
    return show(ServiceUnavailable(retry_after=5))


def _explain(error: HTTPException) -> tuple[str, str]:
    if isinstance(error, CSRFError):
        return _STALE_FORM
    title, advice = _EXPLANATIONS.get(error.code or 500, (error.name, error.description or ""))
    own_words = error.description != type(error).description
    return title, error.description if own_words and error.description else advice


def _unsaved_fields(error: HTTPException) -> list[tuple[str, str]]:
    """The posted form, where sending it again may work and is surely what the user meant."""
    stale = isinstance(error, CSRFError)
    if request.method != "POST" or not (stale or error.code in _WORTH_RETRYING):
        return []
    if not _posted_from_our_page() or request.mimetype != "application/x-www-form-urlencoded":
        return []
    try:
        fields = [pair for pair in request.form.items(multi=True) if pair[0] != "csrf_token"]
    except HTTPException:
        return []
    return [] if any(word in name for name, _ in fields for word in _SECRET_FIELDS) else fields


def _posted_from_our_page() -> bool:
    """A forged form must not come back with a valid token and an inviting button."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site == "same-origin"
    return request.origin in (None, f"{request.scheme}://{request.host}")
