"""Debian's osmo-bsc, and a bare CBSP connection to any BSC.

with osmo_bsc([(1, 11171)], centre=("127.0.0.1", port)) as bsc:  # dials from bsc.address
    bsc.pages((1, 11171))  # the rows of `show bts 0 smscb`
    bsc.kill()
    bsc.start()
"""

import socket
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any, Self

from acknowledgement_centre.simulator.bsc.osmocom import OsmoBsc, loopback_address
from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from harness.programs import need
from sectors.broadcast.wire import cbsp, page

__all__ = ["Peer", "loopback_address", "osmo_bsc", "write"]


def osmo_bsc(cells: Sequence[tuple[int, int]], **options: Any) -> OsmoBsc:
    """Not yet started, so that its address can be allowed first. It redials only every 5 s."""
    need("osmo-bsc")
    return OsmoBsc(cells, **options)


def write(
    cells: Iterable[tuple[int, int]],
    sectors: str = "120000000",
    serial: int = 0x10,
    *,
    old: int | None = None,
    period: int = 5,
    broadcasts: int = 0xFFFF,
) -> cbsp.WriteReplace:
    return cbsp.WriteReplace(
        new_serial=serial,
        old_serial=old,
        cells=tuple(cbsp.CellId(*cell) for cell in cells),
        pages=(page.encode(sectors),),
        period=period,
        broadcasts=broadcasts,
    )


class Peer:
    """The centre's end of a connection, one request at a time."""

    def __init__(self, link: socket.socket) -> None:
        self.link, self._framer = link, cbsp.Framer()
        self._frames: deque[bytes] = deque()
        link.settimeout(30)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)

    @classmethod
    def to(cls, bsc: OsmoBsc | SimulatedBsc) -> Self:
        return cls(socket.create_connection((bsc.address, bsc.port), 30))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.link.close()

    def frame(self) -> bytes:
        while not self._frames:
            if not (octets := self.link.recv(2**16)):
                raise ConnectionResetError("the BSC hung up")
            self._frames.extend(self._framer.feed(octets))
        return self._frames.popleft()

    def receive(self) -> cbsp.Message:
        return cbsp.decode(self.frame())

    def send(self, message: cbsp.Message) -> None:
        self.link.sendall(cbsp.encode(message))

    def ask(self, message: cbsp.Message) -> cbsp.Message:
        self.send(message)
        return self.receive()
