"""Reads a request's whole body before a thread is spent on it."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from tempfile import SpooledTemporaryFile
from typing import IO, Any

MAX_BODY = 8 * 2**20
MAX_UPLOAD = 64 * 2**20
SILENCE = 20.0  # seconds that a client may pause in mid-body
_CHUNK = 2**18

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Application = Callable[[Any, Any, Any], Awaitable[None]]


class _TooLarge(Exception):
    pass


def buffered(application: Application) -> Application:
    """Reads the body first, so that a slow client holds no thread.

    A chunked body also gets the length that WSGI needs.
    """

    async def wrapper(scope: Message, receive: Receive, send: Send) -> None:
        headers = dict(scope["headers"])
        is_upload = headers.get(b"content-type", b"").lower().startswith(b"multipart/")
        limit = MAX_UPLOAD if is_upload else MAX_BODY
        with SpooledTemporaryFile(_CHUNK) as body:
            try:
                if int(headers.get(b"content-length", 0)) > limit:
                    raise _TooLarge
                size = await _read(receive, body, limit)
            except _TooLarge:
                return await _refuse(send, 413, f"The request is larger than {limit >> 20} MiB.")
            except TimeoutError:
                return await _refuse(send, 408, f"The request paused for {SILENCE:.0f} s.")
            except ConnectionError:
                return None

            async def replay() -> Message:
                chunk = body.read(_CHUNK)
                return {"type": "http.request", "body": chunk, "more_body": body.tell() < size}

            framing = (b"content-length", b"transfer-encoding")
            kept = [pair for pair in scope["headers"] if pair[0] not in framing]
            scope = {**scope, "headers": [*kept, (b"content-length", b"%d" % size)]}
            return await application(scope, replay, send)

    return wrapper


async def _read(receive: Receive, body: IO[bytes], limit: int) -> int:
    while True:
        async with asyncio.timeout(SILENCE):
            message = await receive()
        if message["type"] == "http.disconnect":
            raise ConnectionError
        body.write(message.get("body", b""))
        if (size := body.tell()) > limit:
            raise _TooLarge
        if not message.get("more_body"):
            body.seek(0)
            return size


async def _refuse(send: Send, status: int, detail: str) -> None:
    headers = [(b"content-type", b"application/json")]
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": json.dumps({"detail": detail}).encode()})
