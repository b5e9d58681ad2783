"""Flask's request and response, with short cuts for the usual cases."""

import re
from collections.abc import Iterable
from functools import cached_property
from io import BytesIO
from urllib.parse import parse_qsl
from wsgiref.types import StartResponse, WSGIEnvironment

import flask
from werkzeug.datastructures import ImmutableMultiDict
from werkzeug.exceptions import ClientDisconnected
from werkzeug.sansio.http import parse_cookie

SECONDS_QUEUED = "grader.seconds_queued"  # in the environment: the wait for a free thread
_PLAIN_FORM = "application/x-www-form-urlencoded"
_SMALL = re.compile("[0-9]{1,4}")


class Request(flask.Request):
    @cached_property
    def cookies(self) -> ImmutableMultiDict[str, str]:
        """Werkzeug would go through every header to find this one."""
        return parse_cookie(self.environ.get("HTTP_COOKIE"), ImmutableMultiDict)  # type: ignore[return-value]

    def _load_form_data(self) -> None:
        """A small plain form, such as an answer, needs no parser set up and no stream wrapped."""
        size, known = self.environ.get("CONTENT_LENGTH", ""), vars(self)
        is_plain = self.environ.get("CONTENT_TYPE", "").partition(";")[0] == _PLAIN_FORM
        if not is_plain or "stream" in known or not _SMALL.fullmatch(size):
            super()._load_form_data()
            return
        if len(sent := self.environ["wsgi.input"].read(int(size))) < int(size):
            raise ClientDisconnected
        try:
            fields = parse_qsl(sent.decode(), keep_blank_values=True, errors="werkzeug.url_quote")
        except ValueError:
            fields = []
        known.update(stream=BytesIO(), form=ImmutableMultiDict(fields), files=ImmutableMultiDict())


class Response(flask.Response):
    def set_data(self, value: bytes | str) -> None:
        # Answers that came as JSON may hold half a surrogate pair, which UTF-8 cannot.
        super().set_data(value.encode(errors="replace") if isinstance(value, str) else value)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """A complete page needs none of Werkzeug's corrections, nor the copying that they take."""
        is_complete = isinstance(self.response, list) and "Content-Length" in self.headers
        is_usual = self.status_code == 200 and environ["REQUEST_METHOD"] != "HEAD"
        if not is_complete or not is_usual or self._on_close:
            return super().__call__(environ, start_response)
        start_response(self.status, self.headers.to_wsgi_list())
        return list(self.iter_encoded())
