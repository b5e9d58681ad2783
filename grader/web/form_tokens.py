"""Flask-WTF's CSRF tokens, signed and checked once for a student's many pages and autosaves."""

from functools import lru_cache

from flask import Flask, g, request, session
from flask_wtf.csrf import CSRFProtect, generate_csrf

from grader.web.sessions import REMEMBERED_COOKIES


class FormTokens(CSRFProtect):  # type: ignore[misc]
    def __init__(self, app: Flask) -> None:
        super().__init__(app)
        # Tokens don't expire, so the verdict depends on these two alone. A refusal is not kept.
        self._check_once = lru_cache(REMEMBERED_COOKIES)(lambda secret, token: self._check())
        self._sign_once = lru_cache(REMEMBERED_COOKIES)(lambda secret: generate_csrf())
        for_templates = {"csrf_token": self._token}
        app.jinja_env.globals.update(for_templates)
        app.context_processor(lambda: for_templates)

    def protect(self, apply_exemptions: bool = False) -> None:
        from_a_student = request.method == "POST" and request.blueprint == "student"
        if from_a_student and (token := request.form.get("csrf_token")):
            self._check_once(session.get("csrf_token"), token)
            g.csrf_valid = True
        else:
            super().protect(apply_exemptions)

    def _token(self) -> str:
        secret = session.get("csrf_token")
        return str(self._sign_once(secret) if secret else generate_csrf())

    def _check(self) -> None:
        super().protect()
