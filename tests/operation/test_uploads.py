"""What a poor connection does to a request, against a real server."""

import asyncio
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlencode

import httpx
import pytest

from grader.server import uploads
from grader.server.listening import THREADS_PER_WORKER
from tests.operation.students import gain, stored_answers

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def begin_post(server, student, framing, sent):
    request = student.client.build_request("POST", student.page)
    head = (
        f"POST {request.url.path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{framing}\r\n"
        f"Cookie: {request.headers['Cookie']}\r\nContent-Type: {FORM['Content-Type']}\r\n\r\n"
    )
    connection = socket.create_connection(("127.0.0.1", server.port), timeout=30)
    connection.sendall((head + sent).encode())
    return connection


def test_an_answer_cut_short_or_stalled_is_not_graded_and_holds_nobody_up(
    live_server, classroom, seat
):
    student = seat(live_server.url, classroom.publish("practice"))
    answer = gain(student.task, 123456).strip("[]")
    whole = urlencode(student.fields | {"answer.L": answer})
    cut = whole[:-3]  # and still a readable gain
    halves = [
        (f"Content-Length: {len(whole)}", cut),
        ("Transfer-Encoding: chunked", f"{len(cut):x}\r\n{cut}\r\n"),
    ]
    with ExitStack() as held:
        stalled = [
            held.enter_context(begin_post(live_server, student, *half))
            for half in halves * THREADS_PER_WORKER
        ]
        assert student.client.get(student.page, timeout=30).status_code == 200
        for connection in stalled:
            connection.shutdown(socket.SHUT_WR)
            connection.recv(4096)
    in_two_chunks = iter([cut.encode(), whole[-3:].encode()])
    assert student.client.post(student.page, content=in_two_chunks, headers=FORM).status_code == 303
    assert live_server.stop() == 0
    assert stored_answers(classroom.database) == [(student.task.id, answer)]


def test_large_and_odd_requests_are_answered_properly(live_server, classroom, seat):
    student = seat(live_server.url, classroom.publish("practice"))
    form = urlencode(student.fields | {"answer.L": gain(student.task, 1)}).encode() + b"&padding="

    def post(content):
        return student.client.post(student.page, content=content, headers=FORM).status_code

    assert post(form + b"0" * 2 * uploads.MOST_IN_MEMORY) == 303
    assert post(iter([form, b"0" * (uploads.LARGEST_REQUEST + 1 - len(form))])) == 413
    with begin_post(live_server, student, f"Content-Length: {10**12}", "") as too_long:
        assert b" 413 " in too_long.recv(4096)
    assert len(stored_answers(classroom.database)) == 1

    ours = student.client.build_request("GET", student.page).headers["Cookie"].encode()
    cookies = [(b"Cookie", "neighbour=Größe".encode()), (b"Cookie", ours)]
    assert httpx.get(student.page, headers=cookies, trust_env=False).status_code == 200
    assert student.client.get(f"{live_server.url}/%ff%c3%a9").status_code == 404
    head = student.client.head(student.page)
    assert (head.status_code, head.content) == (200, b"")


def test_a_body_that_never_comes_is_given_up(monkeypatch):
    monkeypatch.setattr(uploads, "SECONDS_TO_ARRIVE", 0.01)
    with ThreadPoolExecutor(1) as apart, pytest.raises(uploads.Incomplete):
        apart.submit(asyncio.run, uploads.whole_body(asyncio.Event().wait, 10)).result()
