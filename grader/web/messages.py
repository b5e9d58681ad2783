"""Flask's request and response, with short cuts for the usual cases."""

from collections.abc import Iterable
from functools import cached_property
from wsgiref.types import StartResponse, WSGIEnvironment

import flask
from werkzeug.datastructures import ImmutableMultiDict
from werkzeug.sansio.http import parse_cookie


class Request(flask.Request):
    @cached_property
    def cookies(self) -> ImmutableMultiDict[str, str]:
        """Werkzeug would go through every header to find this one."""
        return parse_cookie(self.environ.get("HTTP_COOKIE"), ImmutableMultiDict)  # type: ignore[return-value]


class Response(flask.Response):
    def set_data(self, value: bytes | str) -> None:
        # Answers that came as JSON may hold half a surrogate pair, which UTF-8 cannot.
        super().set_data(value.encode(errors="replace") if isinstance(value, str) else value)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """A complete page needs none of Werkzeug's corrections, nor the copying that they take."""
        is_complete = isinstance(self.response, list) and not self._on_close
        if self.status_code != 200 or environ["REQUEST_METHOD"] == "HEAD" or not is_complete:
            return super().__call__(environ, start_response)
        start_response(self.status, self.headers.to_wsgi_list())
        return list(self.iter_encoded())
