"""Receives a request's body whole, before any thread spends time on it."""

import asyncio
from collections.abc import Awaitable, Callable
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Any

LARGEST_REQUEST = 8 * 1024 * 1024
SECONDS_TO_ARRIVE = 120
MOST_IN_MEMORY = 64 * 1024

Receive = Callable[[], Awaitable[dict[str, Any]]]


class Incomplete(Exception):
    """The connection broke or stalled. What did arrive may read as a different answer."""


async def whole_body(receive: Receive, announced: int | None) -> tuple[IO[bytes], int]:
    """The body and its length. Past the limit, only the length is true: enough to refuse it by."""
    if announced is not None and not 0 < announced <= LARGEST_REQUEST:
        return BytesIO(), announced
    body = spool(announced)
    try:
        async with asyncio.timeout(SECONDS_TO_ARRIVE):
            length = await _receive_into(body, receive, announced)
    except BaseException as error:
        body.close()
        if isinstance(error, TimeoutError):
            raise Incomplete from None
        raise
    body.seek(0)
    return body, length


def spool(size: int | None) -> IO[bytes]:
    """Room for content of this size, if that is known: in memory while small, then on disk."""
    is_small = size is not None and size <= MOST_IN_MEMORY
    return BytesIO() if is_small else SpooledTemporaryFile(MOST_IN_MEMORY)


async def _receive_into(body: IO[bytes], receive: Receive, announced: int | None) -> int:
    length = 0
    while length != announced and length <= LARGEST_REQUEST:
        message = await receive()
        if message["type"] != "http.request":
            raise Incomplete
        length += body.write(message.get("body", b""))
        if not message.get("more_body"):
            if announced not in (None, length):
                raise Incomplete
            break
    return length
