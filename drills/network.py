"""A bad network, and clients that dawdle."""

import socket
import time
from collections import Counter
from contextlib import ExitStack, suppress

from drills.outcome import Failed, expect
from drills.radios import Radios
from drills.site import Site
from harness.switch import ACK

_CLIENTS = 20  # of each kind, on each listener
_POST = b"POST /api/v1/confirmations/ HTTP/1.1\r\nHost: 127.0.0.1\r\n"
# The beginnings of messages that are never finished.
_OPENINGS = [
    ("HTTP", _POST + b"X-Slow: "),
    ("HTTP", _POST + b"Content-Type: application/json\r\nContent-Length: 9000\r\n\r\n"),
    ("SIP", b"INVITE sip:1612@127.0.0.1 SIP/2.0\r\nSubject: "),
    ("CBSP", b"\x13\x00\x10\x00"),  # 3GPP TS 48.049: RESTART, of 4,096 octets
]


def lossy(site: Site, radios: Radios) -> str:
    """The radios' own trunks do the damage."""
    radios.hear("sip", ACK, 80 if site.short else 1000)
    links = [link for trunk in radios.trunks for link in (trunk.out, trunk.back)]
    mishaps = sum((link.mishaps.copy() for link in links), Counter[str]())
    # 80 ACKs take about 160 datagrams or more: at 10%, chance omits a mishap once in a million.
    if missing := sorted({"lost", "duplicated", "reordered"} - mishaps.keys()):
        raise Failed(f"no datagram was {' or '.join(missing)}, so the drill shows nothing")
    return "datagrams: " + ", ".join(f"{n} {what}" for what, n in sorted(mishaps.items()))


def dawdle(site: Site, radios: Radios) -> str:
    with ExitStack() as stack:
        slow = []
        for listener, opening in _OPENINGS * _CLIENTS:
            _silent, client = (
                stack.enter_context(socket.create_connection(site.address(listener), 30))
                for _ in range(2)
            )
            with suppress(ConnectionError):
                client.sendall(opening)
            slow.append(client)
        stack.enter_context(site.board.open())  # a board that never reads
        for _ in range(1 if site.short else 25):
            for client in slow:
                with suppress(ConnectionError):
                    client.sendall(b" ")
            time.sleep(1)
        radios.flow()
        expect("/healthz to answer among slow clients", site.centre.healthy)
        site.bsc.restart()
        expect("the BSC to get its pages among slow clients", site.bsc.on_air)
    return f"{len(slow)} slow and {len(slow)} silent clients, and a board that never reads"
