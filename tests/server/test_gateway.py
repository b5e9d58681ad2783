import asyncio
from concurrent.futures import ThreadPoolExecutor
from wsgiref.validate import validator

import httpx

from grader.server.gateway import Gateway
from grader.server.uploads import MOST_IN_MEMORY


def ask(application, *requests):
    """The replies of one thread. Playwright may have a loop running in the test's own."""

    async def in_turn():
        transport = httpx.ASGITransport(Gateway(application, threads=1))
        async with httpx.AsyncClient(transport=transport) as client:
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
