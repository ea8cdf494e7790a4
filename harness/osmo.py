"""Debian's osmo-bsc, and a bare CBSP connection to any controller.

with osmo_bsc([(1, 11171)], centre=("127.0.0.1", port)) as bsc:  # dials from bsc.address
    bsc.pages((1, 11171))  # the rows of `show bts 0 smscb`
    bsc.kill()
    bsc.start()
"""

import socket
from collections import deque

from acknowledgement_centre.simulator.bsc.osmocom import OsmoBsc, loopback_address
from sectors.broadcast.wire import cbsp, page
from tests.support import need

__all__ = ["Peer", "loopback_address", "osmo_bsc", "write"]


def osmo_bsc(cells, **options):
    """Not yet started, so that its address can be allowed first. It redials only every 5 s."""
    need("osmo-bsc")
    return OsmoBsc(cells, **options)


def write(cells, sectors="120000000", serial=0x10, *, old=None, period=5, broadcasts=0xFFFF):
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

    def __init__(self, link):
        self.link, self._framer, self._frames = link, cbsp.Framer(), deque()
        link.settimeout(30)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)

    @classmethod
    def to(cls, controller):
        return cls(socket.create_connection((controller.address, controller.port), 30))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.link.close()

    def frame(self):
        while not self._frames:
            if not (octets := self.link.recv(2**16)):
                raise ConnectionResetError("the controller hung up")
            self._frames.extend(self._framer.feed(octets))
        return self._frames.popleft()

    def receive(self):
        return cbsp.decode(self.frame())

    def send(self, message):
        self.link.sendall(cbsp.encode(message))

    def ask(self, message):
        self.send(message)
        return self.receive()
