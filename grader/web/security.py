"""The headers that every reply carries.

A view or hook may set `g.frame_ancestors` (who may frame this page) or `g.form_targets` (where
else its forms may post) to a list of origins.
"""

import re
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g

_OWN_ASSETS_ONLY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; base-uri 'none'"
)
_ORIGIN = re.compile(r"'self'|https?://[\w.*\-]+(:\d+)?|https?://\[[0-9a-fA-F:]+\](:\d+)?", re.A)
_DEFAULTS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}


def install(app: Flask) -> None:
    app.wsgi_app = _with_headers(app.wsgi_app)  # type: ignore[method-assign, assignment]
    app.after_request(_widen_policy)


def _with_headers(application: WSGIApplication) -> WSGIApplication:
    """Add what the view has not set itself. Werkzeug would check and copy each header twice."""
    plain = {"Content-Security-Policy": _policy((), ()), **_DEFAULTS}
    secure = plain | {"Strict-Transport-Security": "max-age=31536000"}

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], *more: Any) -> Any:
            wanted = secure if environ["wsgi.url_scheme"] == "https" else plain
            present = {name.lower() for name, _ in headers}
            missing = [pair for pair in wanted.items() if pair[0].lower() not in present]
            return start_response(status, headers + missing, *more)

        return application(environ, start)

    return serve


def _widen_policy(response: Response) -> Response:
    ancestors, targets = g.get("frame_ancestors", ()), g.get("form_targets", ())
    if ancestors or targets:
        response.headers.setdefault("Content-Security-Policy", _policy(ancestors, targets))
    return response


def _policy(ancestors: Iterable[str], targets: Iterable[str]) -> str:
    framing, posting = _sources(ancestors) or "'none'", _sources(["'self'", *targets])
    return f"{_OWN_ASSETS_ONLY}; form-action {posting}; frame-ancestors {framing}"


def _sources(origins: Iterable[str]) -> str:
    # Anything but an origin could smuggle in a directive of its own.
    return " ".join(origin for origin in origins if _ORIGIN.fullmatch(origin))
