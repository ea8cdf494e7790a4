"""A switch under load: sends confirmations over UDP as fast as they are answered."""

import random
import re
import socket
import time
from collections.abc import Iterator
from dataclasses import dataclass

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Erec

RADIOS_PER_CALL = 10
CALLS_AT_ONCE = 300  # whose confirmations arrive mixed together
UNANSWERED = 500  # the most that may wait at one time

_HEAD = (
    b"%b sip:1612@127.0.0.1;user=gsmr SIP/2.0\r\n"
    b"Via: SIP/2.0/UDP 127.0.0.1:%d;rport;branch=z9hG4bK.%d.\r\n"
    b"From: <sip:+%d@127.0.0.1;user=phone>;tag=radio\r\n"
    b"Call-ID: %d@load\r\nCSeq: 1 %b\r\nMax-Forwards: 70\r\nContent-Length: 0\r\n"
)
_INVITE = (
    b"To: <sip:1612@127.0.0.1;user=gsmr>\r\nContact: <sip:radio@127.0.0.1>\r\n"
    b"Resource-Priority: q735.4\r\nUser-to-User: %b%b%b;encoding=hex;content=gsmr-uui\r\n\r\n"
)
_ANSWER = re.compile(rb"SIP/2.0 [2-6].*?z9hG4bK\.(\d+)\..*?\r\n(To: [^\r]*)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Planned:
    invite: bytes  # up to T_REL, which grows until the moment of sending
    rest: bytes
    ack: bytes
    ended: float


def _plan(calls: int, port: int) -> Iterator[Planned]:
    """Each area has a call every ten minutes. Calls are confirmed oldest first."""
    chance, now, areas = random.Random(1612), time.time(), 4000
    radios = [(call, seat) for call in range(calls) for seat in range(RADIOS_PER_CALL)]
    radios.sort(key=lambda radio: radio[0] + chance.uniform(0, CALLS_AT_ONCE))
    for number, (call, seat) in enumerate(radios):
        report = uui.Report(
            *(seat == 0, 200 + call % 700, 0, 5, 0, f"{10000 + call % areas}299"),
            fnr=f"0312{number % 90000 + 10000}01",
            erec=Erec((1, 2), 3, 1, joined=True),
        )
        content = uui.encode(report).hex().encode()
        names = port, number, 31840000000 + number, number
        invite = _HEAD % (b"INVITE", *names, b"INVITE") + _INVITE % (
            content[:12],
            b"|",
            content[20:],
        )
        before, _, after = invite.partition(b"|")
        ended = now - 600 * (calls // areas - call // areas + 1) + chance.uniform(1, 10)
        yield Planned(before, after, _HEAD % (b"ACK", *names, b"ACK"), ended)


class Switch:
    def __init__(self, centre: tuple[str, int], calls: int) -> None:
        self._link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**22)
        self._link.connect(centre)
        self._link.settimeout(0.5)
        self.planned = list(_plan(calls, self._link.getsockname()[1]))

    def run(self) -> list[float]:
        """The seconds that each confirmation waited for its ACK."""
        waiting: dict[int, float] = {}
        waits: list[float] = []
        sent, silences = 0, 0
        with self._link:
            while len(waits) < len(self.planned):
                while sent < len(self.planned) and len(waiting) < UNANSWERED:
                    waiting[sent] = self._invite(sent)
                    sent += 1
                try:
                    datagram = self._link.recv(4096)
                except TimeoutError:
                    if (silences := silences + 1) > 100:
                        raise
                    for number in waiting:  # RFC 3261 timer A
                        self._invite(number)
                    continue
                if (answer := _ANSWER.match(datagram)) is None:
                    continue
                number = int(answer[1])
                self._link.send(self.planned[number].ack + answer[2] + b"\r\n\r\n")
                if b"User-to-User: 000200" not in datagram:
                    raise RuntimeError(f"Not acknowledged: {datagram!r}")
                if (since := waiting.pop(number, None)) is not None:
                    waits.append(time.time() - since)
        return waits

    def _invite(self, number: int) -> float:
        planned, now = self.planned[number], time.time()
        t_rel = int((now - planned.ended) * 10).to_bytes(4, "little").hex().encode()
        self._link.send(planned.invite + t_rel + planned.rest)
        return now
