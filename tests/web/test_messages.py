"""The short cuts must give what Flask's own classes give."""

import flask
import pytest
from hypothesis import given
from hypothesis import strategies as st
from werkzeug.exceptions import ClientDisconnected
from werkzeug.test import create_environ, run_wsgi_app

from grader.web.messages import Request, Response

FORM = "application/x-www-form-urlencoded"
PIECES = [b"a", b"=", b"&", b"+", b";", b" ", b'"', b"%", b"%ff", b"%C3%A9", b"\xff", b"\xc3\xa9"]
texts = st.lists(st.sampled_from(PIECES), max_size=12).map(b"".join)


@given(texts, texts, st.sampled_from([FORM, f"{FORM};charset=UTF-8", FORM.upper(), "text/plain"]))
def test_forms_and_cookies_are_read_alike(body, cookie, content_type):
    def read_by(kind):
        environ = create_environ(method="POST", data=body, content_type=content_type)
        request = kind(environ | {"HTTP_COOKIE": cookie.decode("latin-1")})
        return request.form, request.files, request.get_data(), request.cookies

    assert read_by(Request) == read_by(flask.Request)


def test_a_form_that_is_shorter_than_announced_is_refused():
    environ = create_environ(method="POST", data="L=123", content_type=FORM)
    with pytest.raises(ClientDisconnected):
        Request(environ | {"CONTENT_LENGTH": "6"}).form.get("L")


@pytest.mark.parametrize("method", ["GET", "HEAD"])
@pytest.mark.parametrize("status", [200, 204, 304])
@pytest.mark.parametrize("content", ["Größe", b"", ["two", b" pieces"]])
def test_responses_are_sent_alike(method, status, content):
    def sent_by(kind):
        return run_wsgi_app(kind(content, status), create_environ(method=method), buffered=True)

    assert sent_by(Response) == sent_by(flask.Response)
