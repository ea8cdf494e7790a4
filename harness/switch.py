"""The switch's side of SIP over UDP, on a link that can lose, repeat and reorder datagrams."""

import random
import re
import socket
import time
import uuid
from collections import Counter, deque
from contextlib import suppress

from acknowledgement_centre.confirmations.wire import uui

ACK, NACK_1 = "ACK", "NACK-1"
T1 = 0.5  # RFC 3261 17.1.1.1
VERDICTS = {"000200": ACK, "000201": NACK_1, "000280": "NACK-2"}
_HEADER = re.compile(r"^([\w-]+): ([^\r]*)", re.MULTILINE)


def report(msisdn: str, ended: float, radios_per_call: int = 5) -> str:
    """A minute's call in one of many areas, confirmed now. `ended` is by the monotonic clock."""
    t_rel = round((time.monotonic() - ended) * 10)
    area = 20_000 + int(msisdn) // radios_per_call % 4000
    return uui.encode(uui.Report(False, 600, t_rel, 5, 0, f"{area}299")).hex()


def request(method: str, call: str, to: str, *more: str, body: str = "") -> bytes:
    lines = [
        f"{method} sip:1612@127.0.0.1 SIP/2.0",
        f"Via: SIP/2.0/UDP 127.0.0.1;rport;branch=z9hG4bK{call}",
        f"From: <sip:{call.partition('.')[0]}@127.0.0.1>;tag=1",
        f"To: {to}",
        f"Call-ID: {call}",
        f"CSeq: 1 {method}",
        "Max-Forwards: 70",
        *more,
        *(["Content-Type: text/plain"] if body else []),
        f"Content-Length: {len(body)}",
    ]
    return "\r\n".join([*lines, "", body]).encode()


class Impairment:
    """One direction of a link. Each of the three mishaps befalls `share` of the datagrams."""

    def __init__(self, share: float, seed: int) -> None:
        self.mishaps: Counter[str] = Counter()
        self._share, self._chance = share, random.Random(seed)
        self._held: list[bytes] = []

    def carry(self, datagram: bytes) -> list[bytes]:
        if self._befalls("lost"):
            return []
        copies = [datagram] * (2 if self._befalls("duplicated") else 1)
        if self._befalls("reordered"):
            self._held += copies
            return []
        overtaken, self._held = self._held, []
        return copies + overtaken

    def _befalls(self, mishap: str) -> bool:
        if happens := self._chance.random() < self._share:
            self.mishaps[mishap] += 1
        return happens


class Trunk:
    def __init__(self, centre: tuple[str, int], impaired: float = 0, seed: int = 0) -> None:
        self.out, self.back = Impairment(impaired, 2 * seed), Impairment(impaired, 2 * seed + 1)
        self._arrived: deque[bytes] = deque()
        self._link = socket.socket(type=socket.SOCK_DGRAM)
        self._link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**22)
        self._link.connect(centre)

    def close(self) -> None:
        self._link.close()

    def attempt(self, msisdn: str, content: str, patience: float) -> str | None:
        """One INVITE transaction. Returns the verdict, or None if there was none in time."""
        call, deadline = f"{msisdn}.{uuid.uuid4().hex}", time.monotonic() + patience
        while time.monotonic() < deadline:
            self.invite(call, content)
            while answer := self.answer(T1):
                if answer[0] == call:
                    return answer[1]
        return None

    def invite(self, call: str, content: str, padding: int = 0) -> None:
        """`call` is the MSISDN, a dot, and anything that makes it unique."""
        header = f"User-to-User: {content};encoding=hex;content=gsmr-uui"
        self._send("INVITE", call, "<sip:1612@127.0.0.1>", header, body="x" * padding)

    def answer(self, patience: float) -> tuple[str, str] | None:
        """The next final response, as its call and its verdict."""
        while datagram := self._receive(patience):
            headers = dict(_HEADER.findall(datagram.decode()))
            if content := headers.get("User-to-User"):
                self._send("ACK", headers["Call-ID"], headers["To"])
                return headers["Call-ID"], VERDICTS[content.partition(";")[0]]
        return None

    def _receive(self, patience: float) -> bytes | None:
        self._link.settimeout(patience)
        try:
            while not self._arrived:
                self._arrived += self.back.carry(self._link.recv(9000))
        except ConnectionRefusedError:  # the listener is down
            time.sleep(patience)
        except (TimeoutError, BlockingIOError):
            pass
        return self._arrived.popleft() if self._arrived else None

    def _send(self, method: str, call: str, to: str, *more: str, body: str = "") -> None:
        for datagram in self.out.carry(request(method, call, to, *more, body=body)):
            with suppress(ConnectionRefusedError, BlockingIOError):
                self._link.send(datagram)
