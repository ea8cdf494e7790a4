"""Three times the rate that the centre is measured to sustain, with nothing slowed down."""

import os
import re
import select
import socket
import time
from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from drills.outcome import CannotRun, Failed, expect
from drills.radios import Radios
from drills.site import Site
from harness.switch import ACK, NACK_1, T1, VERDICTS, report, request

_MEASURED, _WINDOW = 40_000, 300  # confirmations, and how many may await their answers
_SECONDS = 10
_T_ACK = 10  # FIS 5.1: seconds that a radio waits
_MOST_GROWTH = 128 * 2**20
_MOST_UNANSWERED = 0.01
_AT_ONCE = 200
_ANSWER = re.compile(
    rb"SIP/2.0 [2-6](?:.*+\n)+?Call-ID: (\d+)(?:.*+\n)+?To: ([^\r]*)(?:.*+\n)+?User-to-User: (\w+)"
)


class _Flood:
    """Each radio tries once. The switch repeats an unanswered INVITE (RFC 3261, 17.1.1.2)."""

    def __init__(self, site: Site, radios: int) -> None:
        self.verdicts: dict[bytes, str] = {}
        self.sent, self.sending_took, self.peak = 0, 0.0, 0
        self._site, self._invites = site, []
        for msisdn in (site.ledger.new_radio() for _ in range(radios)):
            content = report(msisdn, time.monotonic() - 1)
            header = f"User-to-User: {content};encoding=hex;content=gsmr-uui"
            invite = request("INVITE", f"{msisdn}.1", "<sip:1612@127.0.0.1>", header)
            self._invites.append((msisdn.encode(), invite))
        self._ack = request("ACK", "RADIO.1", "TO")
        # For each interval of timer A: when a batch is next due.
        self._timers: dict[float, deque[tuple[float, list[tuple[bytes, bytes]]]]] = {
            T1 * 2**doubled: deque() for doubled in range(4)
        }

    def run(self, due: Callable[[float], float]) -> None:
        """`due` says how many should have been sent after so many seconds."""
        listener, total = psutil.Process(self._site.centre.running_pid("sip")), len(self._invites)
        with socket.socket(type=socket.SOCK_DGRAM) as link:
            link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**24)
            link.connect(self._site.centre.sip_address)
            began = active = looked = time.monotonic()
            while len(self.verdicts) < total and (now := time.monotonic()) < active + _T_ACK:
                upto = min(int(due(now - began)), self.sent + _AT_ONCE)
                if batch := self._invites[self.sent : upto]:
                    self._send(link, batch, T1, now)
                    self.sent, self.sending_took, active = self.sent + len(batch), now - began, now
                for interval, waiting in self._timers.items():
                    if waiting and waiting[0][0] <= now:
                        self._send(link, waiting.popleft()[1], 2 * interval, now)
                if not self._take_answers(link) and not batch:
                    select.select([link], [], [], 0.002)
                if now - looked > 0.1:
                    self.peak, looked = max(self.peak, listener.memory_info().rss), now
        acknowledged = (radio for radio, verdict in self.verdicts.items() if verdict == ACK)
        self._site.ledger.acknowledged.update(map(bytes.decode, acknowledged))

    def _send(
        self, link: socket.socket, batch: list[tuple[bytes, bytes]], interval: float, now: float
    ) -> None:
        batch = [each for each in batch if each[0] not in self.verdicts]
        for _, invite in batch:
            link.send(invite)
        if batch and interval in self._timers:
            self._timers[interval].append((now + interval, batch))

    def _take_answers(self, link: socket.socket) -> bool:
        """Returns whether any was new."""
        before = len(self.verdicts)
        with suppress(BlockingIOError):
            while True:
                if answer := _ANSWER.match(link.recv(4096, socket.MSG_DONTWAIT)):
                    radio, to, verdict = answer.groups()
                    self.verdicts.setdefault(radio, VERDICTS[verdict.decode()])
                    link.send(self._ack.replace(b"RADIO", radio).replace(b"TO", to))
        return len(self.verdicts) > before


def _level(listener: int) -> None:
    """A real switch has processors of its own. Ours would starve behind the listener."""
    if os.getpriority(os.PRIO_PROCESS, listener) < 0:
        os.setpriority(os.PRIO_PROCESS, listener, 0)
        with suppress(FileNotFoundError):
            Path(f"/proc/{listener}/autogroup").write_text("0")


def flood(site: Site, radios: Radios) -> str:
    _level(site.centre.running_pid("sip"))
    calm = _Flood(site, _MEASURED)
    began = time.monotonic()
    calm.run(lambda _: len(calm.verdicts) + _WINDOW)
    backlog = "SELECT 1 FROM confirmations_pending OFFSET 1000 LIMIT 1"
    expect("the interpreter to catch up", lambda: not site.centre.sql(backlog))
    sustained = Counter(calm.verdicts.values())[ACK] / (time.monotonic() - began)

    storm = _Flood(site, round(3 * sustained * _SECONDS))
    storm.run(lambda seconds: 3 * sustained * seconds)
    verdicts, growth = Counter(storm.verdicts.values()), storm.peak - calm.peak
    offered, unanswered = storm.sent / storm.sending_took, storm.sent - len(storm.verdicts)
    summary = (
        f"sustains {sustained:.0f} a second; {storm.sent} offered at {offered:.0f} a second: "
        f"{verdicts[ACK]} ACK, {verdicts[NACK_1]} NACK-1, {unanswered} unanswered; "
        f"the listener grew by {growth / 2**20:.0f} MiB"
    )
    if offered < 2.7 * sustained:
        raise CannotRun(f"this machine cannot send fast enough: {summary}")
    answered = unanswered <= _MOST_UNANSWERED * storm.sent
    if not (verdicts[ACK] and verdicts[NACK_1] and answered) or growth > _MOST_GROWTH:
        raise Failed(summary)
    return summary
