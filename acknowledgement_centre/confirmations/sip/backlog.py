"""Tells a burst, which the receive buffer absorbs, from a load that would overflow it for good."""

import socket
import struct

_SO_MEMINFO = 55  # Linux; it begins with the bytes in use and the buffer's size
_USED_AND_SIZE = struct.Struct("II")

BEHIND_FROM = 0.25  # of the buffer
# A quarter of Linux's default buffer is some 80 datagrams, which any busy moment brings.
_LEAST_BYTES, _NEARLY_FULL = 2 * 2**20, 0.9
GRACE = 2.0  # seconds: enough to read every radio of a network, confirming at the same instant
RECOVERED_AFTER = 1.0
MOST_IN_A_ROW = 15  # turns of shedding, so that some are stored under any load


def fullness(udp: socket.socket) -> float:
    try:
        used, size = _USED_AND_SIZE.unpack(udp.getsockopt(socket.SOL_SOCKET, _SO_MEMINFO, 8))
    except (OSError, struct.error):
        return 0
    return float(used / size)


class Backlog:
    def __init__(self, buffer_size: int) -> None:
        self._behind_from = min(max(BEHIND_FROM, _LEAST_BYTES / buffer_size), _NEARLY_FULL)
        self._since = self._last = float("-inf")
        self._in_a_row = 0

    def must_shed(self, full: float, now: float) -> bool:
        """Whether to refuse INVITEs unread. Call it before each turn of reading."""
        behind = full >= self._behind_from
        if behind:
            if now - self._last > RECOVERED_AFTER:
                self._since = now
            self._last = now
        shed = behind and now - self._since > GRACE and self._in_a_row < MOST_IN_A_ROW
        self._in_a_row = self._in_a_row + 1 if shed else 0
        return shed
