"""Flask's signed session cookie, without the work that Flask repeats on every request."""

import time
from contextlib import suppress
from copy import deepcopy
from functools import cache, lru_cache
from typing import Any

from flask import Flask, Request, Response, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from itsdangerous import BadSignature, URLSafeTimedSerializer

REMEMBERED_COOKIES = 2048


class Sessions(SecureCookieSessionInterface):
    """One for each application. The cookie is confined to the site's scheme and sub-path."""

    def __init__(self) -> None:
        self._signing = cache(super().get_signing_serializer)
        self._verified = lru_cache(REMEMBERED_COOKIES)(self._verify)

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        return self._signing(app)

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession:
        if cookie := request.cookies.get(self.get_cookie_name(app)):
            with suppress(BadSignature):
                contents, expires_at = self._verified(app, cookie)
                if time.time() <= expires_at:
                    # A view may change a list in place, such as that of the flashed messages.
                    return self.session_class(deepcopy(contents) if _nests(contents) else contents)
        return self.session_class()

    def _verify(self, app: Flask, cookie: str) -> tuple[dict[str, Any], float]:
        signing: Any = self._signing(app)
        contents, signed_at = signing.loads(cookie, return_timestamp=True)
        return contents, (signed_at + app.permanent_session_lifetime).timestamp()

    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure

    def get_cookie_path(self, app: Flask) -> str:
        return request.script_root or "/"

    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        if session.modified:
            super().save_session(app, session, response)
        elif session.accessed:
            response.headers.add("Vary", "Cookie")


def _nests(contents: dict[str, Any]) -> bool:
    return not {str, int, bool, type(None)}.issuperset(map(type, contents.values()))
