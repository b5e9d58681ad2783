"""Runs a WSGI application behind ASGI, so that its threads never wait for the network.

Granian's own WSGI reads a body in the application's thread, without a time limit, and passes off
one that was cut short as whole. Four stalled uploads would stop a process.
"""

import asyncio
import logging
import sys
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from functools import lru_cache
from itertools import chain
from queue import SimpleQueue
from typing import IO, Any, NamedTuple
from urllib.parse import unquote
from wsgiref.types import WSGIApplication, WSGIEnvironment

from grader.server.uploads import MOST_IN_MEMORY, Incomplete, Receive, spool, whole_body
from grader.web.assets import CACHED_FOR_GOOD
from grader.web.messages import SECONDS_QUEUED

Send = Callable[[dict[str, Any]], Awaitable[None]]

_UNCHANGING = (b"Cache-Control", CACHED_FOR_GOOD.encode())
_SAME_REQUEST = ("REQUEST_METHOD", "PATH_INFO", "QUERY_STRING", "HTTP_ACCEPT_ENCODING")
_MOST_KEPT = 64

log = logging.getLogger(__name__)


class Reply(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    content: bytes | IO[bytes]


class Gateway:
    def __init__(self, application: WSGIApplication, threads: int) -> None:
        self._application = application
        self._waiting: SimpleQueue[tuple[WSGIEnvironment, asyncio.Future[Reply], float]]
        self._waiting = SimpleQueue()
        self._unchanging: dict[tuple[str | None, ...], Reply] = {}
        for _ in range(threads):
            threading.Thread(target=self._work, daemon=True).start()

    async def __call__(self, scope: dict[str, Any], receive: Receive, send: Send) -> None:
        status, headers, content = await self._kept_or_new(_environ(scope), receive)
        await send({"type": "http.response.start", "status": status, "headers": headers})
        if not isinstance(content, bytes):
            with content as file:
                while chunk := file.read(MOST_IN_MEMORY):
                    await send({"type": "http.response.body", "body": chunk, "more_body": True})
            content = b""
        await send({"type": "http.response.body", "body": content})

    async def _kept_or_new(self, environ: WSGIEnvironment, receive: Receive) -> Reply:
        """What never changes, such as a style sheet, need not queue for a thread again."""
        key = tuple(map(environ.get, _SAME_REQUEST))
        if kept := self._unchanging.get(key):
            return kept
        reply = await self._reply_to(environ, receive)
        if _UNCHANGING in reply.headers and isinstance(reply.content, bytes):
            if len(self._unchanging) >= _MOST_KEPT:
                self._unchanging.clear()
            self._unchanging[key] = reply
        return reply

    async def _reply_to(self, environ: WSGIEnvironment, receive: Receive) -> Reply:
        is_chunked = environ.pop("HTTP_TRANSFER_ENCODING", None)
        announced = None if is_chunked else int(environ.get("CONTENT_LENGTH", 0))
        try:
            environ["wsgi.input"], length = await whole_body(receive, announced)
        except Incomplete:
            log.info("a request was cut short")
            return _plain(408, "Only part of this arrived, so none was used. Send it again.")
        except OSError:
            log.exception("could not keep an upload")
            return _plain(503, "We have no room for this just now. It is not your mistake.")
        environ["CONTENT_LENGTH"] = str(length)
        reply: asyncio.Future[Reply] = asyncio.get_running_loop().create_future()
        self._waiting.put((environ, reply, time.monotonic()))
        return await reply

    def _work(self) -> None:
        while True:
            environ, future, since = self._waiting.get()
            environ[SECONDS_QUEUED] = time.monotonic() - since
            try:
                with environ["wsgi.input"]:
                    reply = _run(self._application, environ)
            except BaseException:  # a panic in an extension module is not an Exception
                log.exception("unhandled error")
                reply = _plain(500, "Something went wrong on our side. It is not your mistake.")
            if not (loop := future.get_loop()).is_closed():
                loop.call_soon_threadsafe(_deliver, future, reply)
            del environ, reply  # or a download would be kept until the next request


def _deliver(future: asyncio.Future[Reply], reply: Reply) -> None:
    if not future.cancelled():
        future.set_result(reply)


def _plain(status: int, text: str) -> Reply:
    return Reply(status, [(b"content-type", b"text/plain")], text.encode())


def _run(application: WSGIApplication, environ: WSGIEnvironment) -> Reply:
    head: list[Any] = []

    def start_response(status: str, headers: list[tuple[str, str]], error: Any = None) -> Any:
        head[:] = int(status[:3]), [(k.encode("latin-1"), v.encode("latin-1")) for k, v in headers]

    chunks = application(environ, start_response)
    if isinstance(chunks, list):
        return Reply(head[0], head[1], b"".join(chunks))
    try:
        content = _collected(iter(chunks))
    finally:
        if hasattr(chunks, "close"):
            chunks.close()
    return Reply(head[0], head[1], content)


def _collected(chunks: Iterator[bytes]) -> bytes | IO[bytes]:
    """A long download waits on disk for its reader."""
    first, second = next(chunks, b""), next(chunks, None)
    if second is None:
        return first
    file = spool(None)
    try:
        for chunk in chain((first, second), chunks):
            file.write(chunk)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return file


def _environ(scope: dict[str, Any]) -> WSGIEnvironment:
    environ = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote(scope["raw_path"].decode("latin-1"), "latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": scope["client"][0],
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }
    for name, raw in scope["headers"]:
        if key := _key_of(name):
            value, joint = raw.decode("latin-1"), ";" if key == "HTTP_COOKIE" else ","
            environ[key] = f"{environ[key]}{joint}{value}" if key in environ else value
    return environ


@lru_cache(maxsize=64)
def _key_of(header: bytes) -> str | None:
    if b"_" in header:  # it could pose as the proxy's X-Forwarded-For
        return None
    key = header.decode("latin-1").upper().replace("-", "_")
    return key if key in ("CONTENT_TYPE", "CONTENT_LENGTH") else f"HTTP_{key}"
