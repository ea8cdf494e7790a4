"""Receives HEP over UDP and TCP. It only reads: nothing here sends an octet to a peer."""

import asyncio
import logging
import signal
import socket
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from ipaddress import IPv4Network, IPv6Network, ip_address

from ac_core.addresses import written
from acknowledgement_centre.confirmations.hep.recorder import Recorder
from acknowledgement_centre.confirmations.models import Transport
from acknowledgement_centre.confirmations.sip.sockets import plain_host
from acknowledgement_centre.confirmations.sip.throttled_log import complain
from acknowledgement_centre.confirmations.wire import hep
from acknowledgement_centre.health.readings.mirror import Fate

log = logging.getLogger(__name__)

MAX_CONNECTIONS = 128
SLOW_AFTER = 10.0  # seconds to finish a packet
LAST_COMMIT = 5.0  # seconds that a stop waits for the database
_BURST = 256  # datagrams, before TCP gets its turn
_UDP, _TCP = Transport.HEP_UDP.value, Transport.HEP_TCP.value

Peers = Sequence[IPv4Network | IPv6Network]


class Listener:
    def __init__(self, peers: Peers, recorder: Recorder) -> None:
        self._recorder = recorder
        self._allows = lru_cache(1024)(lambda host: any(ip_address(host) in net for net in peers))
        # The next to be closed comes first: those that never sent a packet, then the longest idle.
        self._unheard: dict[asyncio.StreamWriter, None] = {}
        self._heard: dict[asyncio.StreamWriter, None] = {}

    def read_datagrams(self, udp: socket.socket) -> None:
        for _ in range(_BURST):
            try:
                data, source = udp.recvfrom(hep.MAX_SIZE)
            except OSError:
                return
            if peer := self._admit(source):
                self._recorder.receive(data, _UDP, peer)

    async def read_stream(self, reader: asyncio.StreamReader, link: asyncio.StreamWriter) -> None:
        try:
            if peer := self._admit(link.get_extra_info("peername")):
                self._make_room()
                self._unheard[link] = None
                with suppress(ConnectionError):
                    await self._follow(reader, link, peer)
        except (hep.NotHep, OSError) as fault:
            complain("Closing a mirror's connection. %s", str(fault) or "A packet took too long.")
            self._recorder.count(Fate.UNREADABLE)
        finally:
            self._close(link)

    def close_all(self) -> None:
        for link in [*self._unheard, *self._heard]:
            self._close(link)

    async def _follow(
        self, reader: asyncio.StreamReader, link: asyncio.StreamWriter, peer: str
    ) -> None:
        framer, clock = hep.Framer(), asyncio.get_running_loop().time
        async with asyncio.timeout(None) as limit:
            while data := await reader.read(hep.MAX_SIZE):
                deadline = limit.when()
                for packet in framer.feed(data):
                    self._recorder.receive(packet, _TCP, peer)
                    self._forget(link)
                    self._heard[link], deadline = None, None
                limit.reschedule((deadline or clock() + SLOW_AFTER) if framer.partial else None)
                await asyncio.sleep(0)  # a busy connection must not keep the others waiting
        if framer.partial:
            raise hep.NotHep("It ended inside a packet.")

    def _admit(self, source: tuple[str, int] | None) -> str | None:
        if not source:  # the connection is gone already
            return None
        if self._allows(host := plain_host(source[0])):
            return written((host, source[1]))
        complain("Ignoring HEP from %s, which is not in AC_HEP_PEERS.", host)
        self._recorder.count(Fate.REFUSED)
        return None

    def _make_room(self) -> None:
        if len(self._unheard) + len(self._heard) >= MAX_CONNECTIONS:
            complain("More than %d HEP connections: closing the least used.", MAX_CONNECTIONS)
            self._close(next(iter(self._unheard or self._heard)))

    def _close(self, link: asyncio.StreamWriter) -> None:
        self._forget(link)
        link.close()

    def _forget(self, link: asyncio.StreamWriter) -> None:
        self._unheard.pop(link, None)
        self._heard.pop(link, None)


async def serve(peers: Peers, udp: socket.socket, tcp: socket.socket) -> None:
    """After SIGTERM or SIGINT, stores what it has read, and returns."""
    loop, stop, recorder = asyncio.get_running_loop(), asyncio.Event(), Recorder()
    listener = Listener(peers, recorder)

    def record() -> None:
        try:
            recorder.run()
        finally:  # a listener that cannot store must end, so that it is started again
            with suppress(RuntimeError):  # the loop is closed
                loop.call_soon_threadsafe(stop.set)

    # A daemon, so that a frozen database cannot keep the process from ending.
    storing = threading.Thread(target=record, daemon=True)
    storing.start()
    for number in (signal.SIGTERM, signal.SIGINT):
        loop.add_signal_handler(number, stop.set)
    loop.add_reader(udp, listener.read_datagrams, udp)
    server = await asyncio.start_server(listener.read_stream, sock=tcp)
    await stop.wait()
    loop.remove_reader(udp)
    server.close()
    listener.read_datagrams(udp)
    listener.close_all()
    await asyncio.sleep(0.05)  # lets each connection hand over what it has buffered
    recorder.stop()
    storing.join(LAST_COMMIT)
    if recorder.unstored:
        log.warning("Stopping with %d mirrored packets that were not stored.", recorder.unstored)
