import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from wsgiref.validate import validator

import httpx

from grader.server.gateway import Gateway
from grader.server.uploads import MOST_IN_MEMORY
from grader.web.assets import CACHED_FOR_GOOD
from grader.web.messages import SECONDS_QUEUED


def ask(application, *requests, together=False):
    """The replies of one thread. Playwright may have a loop running in the test's own."""

    async def in_turn():
        transport = httpx.ASGITransport(Gateway(application, threads=1))
        async with httpx.AsyncClient(transport=transport) as client:
            if together:
                return await asyncio.gather(*map(client.send, requests))
            return [await client.send(request) for request in requests]

    with ThreadPoolExecutor(1) as apart:
        return apart.submit(asyncio.run, in_turn()).result()


def get(path, **options):
    return httpx.Request("GET", f"http://sample.example:81{path}", **options)


def test_the_application_is_called_as_wsgi_prescribes():
    seen = {}

    def application(environ, start_response):
        seen.update(environ, body=environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"])))
        start_response("201 Created", [("Content-Type", "text/plain")])
        return [b"made"]

    headers = {"X-Forwarded-For": "192.0.2.1", "X_Forwarded_For": "192.0.2.2"}
    [reply] = ask(validator(application), get("/%C3%A9?a=%20", headers=headers, content=b"sent"))
    assert (reply.status_code, reply.text) == (201, "made")
    assert seen["PATH_INFO"].encode("latin-1").decode() == "/é"
    assert (seen["QUERY_STRING"], seen["body"]) == ("a=%20", b"sent")
    assert seen["HTTP_X_FORWARDED_FOR"] == "192.0.2.1"


def test_a_long_download_arrives_whole_and_one_that_fails_half_way_is_an_error():
    chunks = [bytes([number]) * (MOST_IN_MEMORY // 3) for number in range(10)]

    def application(environ, start_response):
        start_response("200 OK", [])
        yield from chunks
        if environ["PATH_INFO"] == "/faulty":
            raise SystemExit

    faulty, whole = ask(application, get("/faulty"), get("/"))
    assert (faulty.status_code, whole.content) == (500, b"".join(chunks))


def test_a_request_knows_how_long_it_waited_for_a_thread():
    def application(environ, start_response):
        time.sleep(0.2)
        start_response("200 OK", [])
        return [str(environ[SECONDS_QUEUED]).encode()]

    first, second = ask(application, get("/"), get("/"), together=True)
    assert float(second.text) > max(float(first.text), 0)


def test_only_a_reply_that_is_the_same_for_all_and_for_good_is_given_again():
    calls = []

    def application(environ, start_response):
        calls.append(environ["PATH_INFO"])
        caching = CACHED_FOR_GOOD if environ["PATH_INFO"] == "/style" else "private, max-age=60"
        start_response("200 OK", [("Cache-Control", caching)])
        return [str(len(calls)).encode()]

    zipped = get("/style", headers={"Accept-Encoding": "gzip"})
    posted = httpx.Request("POST", zipped.url)
    requests = [get("/page"), get("/style"), get("/style?v=2"), zipped]
    replies = ask(application, *requests, *requests, posted)
    assert [int(reply.text) for reply in replies] == [1, 2, 3, 4, 5, 2, 3, 4, 6]
