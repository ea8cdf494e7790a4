"""SIP over TCP, with limits that keep slow and idle clients from shutting out a switch."""

import asyncio
from time import monotonic
from typing import cast

from acknowledgement_centre.confirmations.sip.arrivals import host_port
from acknowledgement_centre.confirmations.sip.sockets import plain_host
from acknowledgement_centre.confirmations.sip.switchboard import Switchboard
from acknowledgement_centre.confirmations.sip.throttled_log import complain
from acknowledgement_centre.confirmations.wire.sip.framing import PING, PONG, Framer, Unframeable
from acknowledgement_centre.confirmations.wire.sip.responses import Flow

MAX_CONNECTIONS = 512
SLOW_AFTER = 10.0  # seconds to finish a message, or to take our answers
IDLE_AFTER = 3600.0
MAX_UNSENT = 32 * 2**20  # bytes, over all connections
_NEVER = float("inf")


class Streams:
    def __init__(self, switchboard: Switchboard) -> None:
        self.switchboard = switchboard
        self.open: set[Stream] = set()

    def add(self, stream: "Stream") -> None:
        if len(self.open) >= MAX_CONNECTIONS:
            complain("More than %d TCP connections: closing the least used.", MAX_CONNECTIONS)
            min(self.open, key=lambda other: (other.has_spoken, other.heard_at)).abort()
        self.open.add(stream)

    def tick(self, now: float) -> None:
        ended, unsent = [], 0
        for stream in list(self.open):
            unsent += stream.unsent
            slow = now - min(stream.partial_since, stream.blocked_since) > SLOW_AFTER
            if (
                slow
                or now - stream.heard_at > IDLE_AFTER
                or (stream.unsent and unsent > MAX_UNSENT)
            ):
                stream.abort()
            elif stream.ended:
                ended.append(stream)
        if ended:
            storing = self.switchboard.endpoint.transactions.storing.values()
            owed = {transaction.flow for transaction in storing}
            for stream in ended:
                if stream.flow not in owed:
                    stream.close()


class Stream(asyncio.Protocol):
    def __init__(self, streams: Streams) -> None:
        self._streams = streams
        self._framer = Framer()
        self.heard_at = monotonic()
        self.partial_since = self.blocked_since = _NEVER
        self.has_spoken = False
        self.ended = False  # nothing more is read, but answers that are owed still go out

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        peer, own = transport.get_extra_info("peername"), transport.get_extra_info("sockname")
        if not (peer and own and self._streams.switchboard.admits(plain_host(peer[0]))):
            self.abort()
            return
        local = host_port(plain_host(own[0]), own[1])
        self.flow = Flow(plain_host(peer[0]), peer[1], True, local, self._send)
        self._streams.add(self)

    def data_received(self, data: bytes) -> None:
        if self.ended:
            return
        switchboard = self._streams.switchboard
        self.heard_at = now = monotonic()
        try:
            for message in self._framer.feed(data):
                self.partial_since, self.has_spoken = _NEVER, True
                if message is PING:
                    self._send(PONG)
                else:
                    switchboard.receive(message, self.flow, now)
        except Unframeable as error:
            complain("Closing the connection from %s: bad or excessive length.", self.flow.host)
            switchboard.endpoint.refuse(error.head, self.flow, error.status)
            self.ended = True
        if self._framer.partial:
            self.partial_since = min(self.partial_since, now)
        switchboard.flush()

    def eof_received(self) -> bool:
        self.ended = True
        return True

    def pause_writing(self) -> None:
        self.blocked_since = monotonic()
        self._transport.pause_reading()

    def resume_writing(self) -> None:
        self.blocked_since = _NEVER
        if not self.ended:
            self._transport.resume_reading()

    def connection_lost(self, exc: Exception | None) -> None:
        self._streams.open.discard(self)
        self._framer = Framer()  # a transaction may keep this object for another 32 s

    @property
    def unsent(self) -> int:
        return self._transport.get_write_buffer_size()

    def close(self) -> None:
        self.blocked_since = min(self.blocked_since, monotonic())
        self._transport.close()

    def abort(self) -> None:
        self.ended = True
        self._streams.open.discard(self)
        self._transport.abort()

    def _send(self, data: bytes, port: int = 0) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)
