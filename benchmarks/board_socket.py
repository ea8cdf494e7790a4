"""A board's socket that costs little, so that 1,000 leave the processors to the centre."""

import asyncio
import re
import time
from base64 import b64encode
from os import urandom
from typing import cast

Frame = tuple[int, int, float]  # the events that it covers, and when it arrived

_CALLS = re.compile(rb'\{"type": ?"calls", ?"after": ?(-?\d+), ?"cursor": ?(\d+)')
_PING, _PONG = 0x89, 0x8A  # RFC 6455, 5.2: the first byte of a whole frame
_LONGER = {126: 2, 127: 8}  # bytes that hold the length instead


class BoardSocket(asyncio.Protocol):
    """Notes when each `calls` frame has arrived in full, and reads only its beginning."""

    def __init__(self, host: str, path: str, cookie: str) -> None:
        self.frames: list[Frame] = []
        self.lost = False
        self._request = (
            f"GET {path} HTTP/1.1\r\nHost: {host}\r\nCookie: {cookie}\r\n"
            "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
            f"Sec-WebSocket-Key: {b64encode(urandom(16)).decode()}\r\n\r\n"
        )
        self._unread, self._open = b"", False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.transport.write(self._request.encode())

    def connection_lost(self, error: Exception | None) -> None:
        self.lost = True

    def data_received(self, data: bytes) -> None:
        data = self._unread + data
        if not self._open and b"\r\n\r\n" in data:
            self._open, data = True, data.partition(b"\r\n\r\n")[2]
        while self._open and len(data) >= 2:
            start = 2 + _LONGER.get(data[1], 0)
            end = start + (int.from_bytes(data[2:start]) if start > 2 else data[1])
            if len(data) < end:
                break
            if data[0] == _PING:  # a mask of zeros leaves the payload as it is
                self.transport.write(bytes([_PONG, 0x80 | data[1], 0, 0, 0, 0]) + data[start:end])
            elif found := _CALLS.match(data, start):
                self.frames.append((int(found[1]), int(found[2]), time.time()))
            data = data[end:]
        self._unread = data
