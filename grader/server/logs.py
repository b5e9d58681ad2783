"""One line on standard error for each request and event: JSON, or plain words on a terminal.

Addresses hold personal links and codes, so a request is logged by its route's pattern alone.
"""

import json
import logging
import re
import secrets
import sys
import time
import traceback
from datetime import UTC, datetime
from typing import Any

from flask import Flask, Response, g, has_request_context, request

from grader.settings import Settings
from grader.store.database import cause_of

REQUEST_ID = re.compile(r"[A-Za-z0-9-]{8,64}")
# These tell of addresses, or of their own start and stop.
_TALKATIVE = ("alembic", "httpcore", "httpx", "huey", "matplotlib", "flask_wtf")

log = logging.getLogger("grader.requests")


def configure_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    as_text = settings.log_format == "text" or (not settings.log_format and sys.stderr.isatty())
    handler.setFormatter(_TextLines() if as_text else _JsonLines())
    logging.basicConfig(handlers=[handler], level=settings.log_level.upper(), force=True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(logging.WARNING)


def install(app: Flask, settings: Settings) -> None:
    """Call this last, so that a request has its id before anything can refuse it."""

    def begin() -> None:
        offered = request.environ.get("HTTP_X_REQUEST_ID", "") if settings.proxies else ""
        g.request_id = offered if REQUEST_ID.fullmatch(offered) else secrets.token_hex(8)
        g.request_began = time.perf_counter()

    app.before_request_funcs.setdefault(None, []).insert(0, begin)
    app.after_request(_log_request)
    # Flask's own report of a fault quotes the path.
    app.log_exception = lambda exc_info: log.error("unhandled error", exc_info=exc_info)  # type: ignore[method-assign]


def _log_request(response: Response) -> Response:
    known = vars(g)
    if "request_id" not in known:
        return response
    response.headers.add("X-Request-ID", known["request_id"])
    if log.isEnabledFor(logging.INFO):
        rule = request.url_rule
        # Made here, since `log.info` would search the stack for a caller that we don't log.
        record = logging.LogRecord(log.name, logging.INFO, "", 0, "request", None, None)
        record.fields = {
            "method": request.method,
            "route": rule.rule if rule else None,
            "status": response.status_code,
            "ms": round(1000 * (time.perf_counter() - known["request_began"]), 1),
            "user": getattr(known.get("_login_user"), "id", None),
            "request_id": known["request_id"],
        }
        log.handle(record)
    return response


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        when = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        head = {"time": when, "level": record.levelname.lower(), "pid": record.process}
        return json.dumps({**head, "event": record.getMessage(), **_details(record)})


class _TextLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        details = (f"{name}={value}" for name, value in _details(record).items() if value)
        when = self.formatTime(record, "%H:%M:%S")
        return " ".join([when, record.levelname.lower(), record.getMessage(), *details])


def _details(record: logging.LogRecord) -> dict[str, Any]:
    details = dict(getattr(record, "fields", {}))
    if "request_id" not in details and has_request_context():
        details["request_id"] = g.get("request_id")
    if record.exc_info and (error := record.exc_info[1]):
        details["error"] = _describe(error)
    return details


def _describe(error: BaseException) -> str:
    """A traceback with only the first line of each message: the rest tends to quote the data."""
    earlier = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    frames = "".join(traceback.format_tb(error.__traceback__))
    own = f"\n{frames}{type(error).__name__}: {cause_of(error)}"
    return _describe(earlier) + own if earlier else own
