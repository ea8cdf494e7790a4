"""Cuts a TCP stream into messages (RFC 3261, 18.3)."""

import re
from collections.abc import Iterator

from acknowledgement_centre.confirmations.wire.sip.message import BLANK_LINE, MAX_SIZE

PING, PONG = b"\r\n\r\n", b"\r\n"  # RFC 5626, 3.5.1

_LINE_ENDS = re.compile(rb"[\r\n]++")
_CONTENT_LENGTH = re.compile(
    rb"\n(?:content-length|l)[ \t]*+:((?:[^\n]++|\n[ \t])*+)", re.IGNORECASE
)


class Unframeable(ValueError):
    """The start of the next message cannot be found, so the stream must be closed."""

    def __init__(self, status: int, head: bytes) -> None:
        super().__init__(status)
        self.status = status
        self.head = head


class Framer:
    def __init__(self) -> None:
        self._buffer = bytearray()
        self._searched = 0  # so that a message sent a byte at a time is not read over and over
        self._size = 0  # of the first message, once its head is known
        self._line_ends = b""

    @property
    def partial(self) -> bool:
        return bool(self._buffer)

    def feed(self, data: bytes) -> Iterator[bytes]:
        """Yields each whole message, and `PING` for keep-alives."""
        buffer = self._buffer
        buffer += data
        while buffer:
            if ends := _LINE_ENDS.match(buffer):  # 7.5
                *pings, rest = (self._line_ends + ends[0]).split(PING)
                self._line_ends = rest[-3:]
                del buffer[: ends.end()]
                if pings:
                    yield PING
                continue
            self._line_ends = b""
            self._size = self._size or self._measure()
            if not 0 < self._size <= len(buffer):
                return
            message = bytes(buffer[: self._size])
            del buffer[: self._size]
            self._size = self._searched = 0
            yield message

    def _measure(self) -> int:
        buffer = self._buffer
        blank = BLANK_LINE.search(buffer, self._searched, MAX_SIZE)
        if not blank:
            if len(buffer) >= MAX_SIZE:
                raise Unframeable(513, bytes(buffer[:MAX_SIZE]))
            self._searched = max(len(buffer) - 2, 0)
            return 0
        size = blank.end()
        if lengths := _CONTENT_LENGTH.findall(buffer, 0, size):
            length = lengths[0].strip()
            if not length.isdigit() or any(other.strip() != length for other in lengths[1:]):
                raise Unframeable(400, bytes(buffer[:size]))
            if len(length) > 10 or size + int(length) > MAX_SIZE:
                raise Unframeable(513, bytes(buffer[:size]))
            size += int(length)
        return size
