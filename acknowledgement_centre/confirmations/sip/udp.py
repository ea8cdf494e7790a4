"""SIP over UDP. It reads the socket itself, many datagrams to one wake-up."""

import asyncio
import socket
from contextlib import suppress
from functools import lru_cache
from time import monotonic
from typing import Any

from acknowledgement_centre.confirmations.sip.arrivals import host_port
from acknowledgement_centre.confirmations.sip.backlog import Backlog, fullness
from acknowledgement_centre.confirmations.sip.sockets import plain_host
from acknowledgement_centre.confirmations.sip.switchboard import Switchboard
from acknowledgement_centre.confirmations.sip.throttled_log import complain
from acknowledgement_centre.confirmations.wire.sip.message import MAX_SIZE
from acknowledgement_centre.confirmations.wire.sip.responses import Flow

_BURST = 256  # datagrams, before the database and TCP get their turn
# Waking for each datagram costs more than reading it, so after a turn the next few may gather.
_REST = 0.002


class Datagrams:
    def __init__(self, udp: socket.socket, switchboard: Switchboard) -> None:
        self._socket = udp
        self._switchboard = switchboard
        self._backlog = Backlog(udp.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF))
        self._flow = lru_cache(1024)(self._new_flow)
        self._resting: asyncio.TimerHandle | None = None

    def listen(self) -> None:
        asyncio.get_running_loop().add_reader(self._socket, self._take_turn)

    def stop_listening(self) -> None:
        asyncio.get_running_loop().remove_reader(self._socket)
        if self._resting:
            self._resting.cancel()

    def _take_turn(self) -> None:
        if self.read() < _BURST:
            self.stop_listening()
            self._resting = asyncio.get_running_loop().call_later(_REST, self.listen)

    def read(self) -> int:
        """Says how many datagrams it read."""
        now, receive, read = monotonic(), self._switchboard.receive, self._socket.recvfrom
        if self._backlog.must_shed(fullness(self._socket), now):
            complain("Answering NACK-1: confirmations arrive faster than they can be read.")
            receive = self._switchboard.shed
        count = 0
        while count < _BURST:
            try:
                data, source = read(MAX_SIZE)
            except OSError:
                break
            count += 1
            if flow := self._flow(source):
                receive(data, flow, now)
        self._switchboard.flush()
        return count

    def _new_flow(self, source: tuple[Any, ...]) -> Flow | None:
        host = plain_host(source[0])
        if not self._switchboard.admits(host):
            return None

        def send(data: bytes, port: int) -> None:
            try:
                self._socket.sendto(data, (source[0], port, *source[2:]))
            except OSError as error:  # as if lost on the way: the timers send it again
                complain("Cannot answer %s: %s.", host, error.strerror)

        return Flow(host, source[1], False, self._local(source), send)

    def _local(self, source: tuple[Any, ...]) -> str:
        host, port = self._socket.getsockname()[:2]
        if host in ("0.0.0.0", "::"):
            with suppress(OSError), socket.socket(self._socket.family, socket.SOCK_DGRAM) as probe:
                probe.connect(source)  # sends nothing; the kernel picks the route
                host = probe.getsockname()[0]
        return host_port(plain_host(host), port)
