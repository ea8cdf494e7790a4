"""A switch under load. It imports nothing of the centre, so the two cannot share a mistake."""

import random
import re
import select
import socket
import time
from collections.abc import Iterator
from dataclasses import dataclass

RADIOS_PER_CALL = 10
CALLS_AT_ONCE = 300  # whose confirmations arrive mixed together
UNANSWERED = 300  # the most that may wait at one time, when sending as fast as they are answered
TIMER_A = 0.5  # RFC 3261, 17.1.1.2
_AREAS, _PATIENCE = 4000, 60

_HEAD = (
    b"%b sip:1612@127.0.0.1;user=gsmr SIP/2.0\r\n"
    b"Via: SIP/2.0/UDP 127.0.0.1:%d;rport;branch=z9hG4bK.%d.\r\n"
    b"From: <sip:+%d@127.0.0.1;user=phone>;tag=radio\r\n"
    b"Call-ID: %d@load\r\nCSeq: 1 %b\r\nMax-Forwards: 70\r\nContent-Length: 0\r\n"
)
_INVITE = (
    b"To: <sip:1612@127.0.0.1;user=gsmr>\r\nContact: <sip:radio@127.0.0.1>\r\n"
    b"Resource-Priority: q735.4\r\nUser-to-User: "
)
_ANSWER = re.compile(rb"SIP/2.0 [2-6].*?z9hG4bK\.(\d+)\..*?\r\n(To: [^\r]*)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Planned:
    invite: bytes  # up to T_REL, which grows until the moment of sending
    rest: bytes
    ack: bytes
    ended: float


@dataclass(frozen=True, slots=True)
class LoadResult:
    waits: list[float]  # the seconds that each confirmation waited for its ACK
    seconds: float
    repeated: int  # INVITEs sent again for want of an answer
    refused: int  # answered with anything but ACK, so that a radio would try again


def report(initiator: bool, t_dur: int, area: int, train: int) -> tuple[str, str]:
    """A confirmation in hex, before and after its T_REL: priority 5, no cause, with eREC."""
    before = f"00{3 if initiator else 2:02}0d{t_dur.to_bytes(3, 'little').hex()}"
    return before, f"0500{_bcd(f'{area}299')}0506{_bcd(f'0312{train}01')}040201b6"


def _bcd(digits: str) -> str:
    digits += "f" * (len(digits) % 2)
    return "".join(high + low for low, high in zip(digits[::2], digits[1::2], strict=True))


def _plan(calls: int, port: int, batch: int) -> Iterator[Planned]:
    """Each area has a call every ten minutes. Calls are confirmed oldest first."""
    chance, now = random.Random(1612), time.time()
    radios = [(call, seat) for call in range(calls) for seat in range(RADIOS_PER_CALL)]
    radios.sort(key=lambda radio: radio[0] + chance.uniform(0, CALLS_AT_ONCE))
    for number, (call, seat) in enumerate(radios):
        area = 10000 + batch * _AREAS + call % _AREAS
        before, after = report(seat == 0, 200 + call % 700, area, number % 90000 + 10000)
        own = batch * 1_000_000 + number
        names = port, number, 31840000000 + own, own
        yield Planned(
            _HEAD % (b"INVITE", *names, b"INVITE") + _INVITE + before.encode(),
            f"{after};encoding=hex;content=gsmr-uui\r\n\r\n".encode(),
            _HEAD % (b"ACK", *names, b"ACK"),
            now - 600 * (calls // _AREAS - call // _AREAS + 1) + chance.uniform(1, 10),
        )


class Switch:
    """Each `batch` has areas and radios of its own."""

    def __init__(self, centre: tuple[str, int], calls: int, batch: int = 0) -> None:
        self._link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**22)
        self._link.connect(centre)
        self.planned = list(_plan(calls, self._link.getsockname()[1], batch))
        self._sent: dict[int, bytes] = {}

    def run(self, within: float | None = None) -> LoadResult:
        """Sends as fast as answers come, or else evenly `within` so many seconds, regardless."""
        waiting: dict[int, float] = {}
        waits: list[float] = []
        total, sent, repeated, refused = len(self.planned), 0, 0, 0
        began = checked = time.monotonic()
        with self._link:
            while sent < total or waiting:
                now = time.monotonic()
                while sent < total:
                    due = began + within * sent / total if within else now
                    if due > now or (not within and len(waiting) >= UNANSWERED):
                        break
                    self._invite(sent)
                    waiting[sent] = due  # so that our own delay cannot hide the centre's
                    sent += 1
                if now - checked > TIMER_A:
                    repeated += self._repeat(waiting, now)
                    checked = now
                try:
                    datagram = self._link.recv(4096, socket.MSG_DONTWAIT)
                except BlockingIOError:
                    select.select([self._link], [], [], 0.002)
                    continue
                if (answer := _ANSWER.match(datagram)) is None:
                    continue
                number = int(answer[1])
                self._link.send(self.planned[number].ack + answer[2] + b"\r\n\r\n")
                if (since := waiting.pop(number, None)) is None:
                    continue
                del self._sent[number]
                if b"User-to-User: 000200" in datagram:
                    waits.append(time.monotonic() - since)
                else:
                    refused += 1
        return LoadResult(waits, time.monotonic() - began, repeated, refused)

    def _invite(self, number: int) -> None:
        planned = self.planned[number]
        t_rel = int((time.time() - planned.ended) * 10).to_bytes(4, "little").hex().encode()
        self._sent[number] = planned.invite + t_rel + planned.rest
        self._link.send(self._sent[number])

    def _repeat(self, waiting: dict[int, float], now: float) -> int:
        late = [number for number, since in waiting.items() if now - since > TIMER_A]
        if late and now - waiting[late[0]] > _PATIENCE:
            raise TimeoutError(f"An INVITE had no answer for {_PATIENCE} s.")
        for number in late:
            self._link.send(self._sent[number])
        return len(late)
