"""Loopback ports for servers that run side by side."""

import random
import socket
import threading
from collections.abc import Iterator

# Below the ports that Linux gives to outgoing connections, which could take one before we do.
PORTS = range(10_000, 32_000)

_BLOCK = 100
_SPACING = 4  # SIPp also takes the ports next to its media port


def _own_ports() -> Iterator[int]:
    """Holding the first port of a block keeps every other process out of the rest of it."""
    while True:
        first = random.SystemRandom().choice(PORTS[::_BLOCK])
        claim = socket.socket()
        try:
            claim.bind(("127.0.0.1", first))
        except OSError:
            claim.close()
        else:
            claim.detach()  # held until this process ends
            yield from range(first + _SPACING, first + _BLOCK, _SPACING)


_ports, _taking = _own_ports(), threading.Lock()


def free_port() -> int:
    """A loopback port that is free for both TCP and UDP, and that no other caller is given."""
    while True:
        with _taking:
            port = next(_ports)
        with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
            try:
                tcp.bind(("127.0.0.1", port))
                udp.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port
