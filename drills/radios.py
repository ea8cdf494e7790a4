"""Radios that confirm by SIP and by HTTP, and try again until they hear ACK."""

import http.client
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial
from itertools import cycle
from typing import Self

from drills.outcome import PATIENCE, Failed, expect
from drills.site import Site
from harness.centre import Centre
from harness.switch import ACK, NACK_1, Trunk, report

CONFIRMATIONS = "/api/v1/confirmations/"
_TRUNKS, _GATEWAYS = 12, 3  # each carries one radio at a time
_T_ACK = 5.0  # half of a real radio's, which leaves a busy machine room within the retry rules
_HTTP_TIMEOUT = 10
_RETRY_AFTER = 0.3

_Attempt = Callable[[str, str], str | None]


def confirmation(msisdn: str, content: str) -> dict[str, str]:
    return {"msisdn": msisdn, "uui": content, "received_at": datetime.now(UTC).isoformat()}


def post(centre: Centre, msisdn: str, content: str) -> str | None:
    """One attempt by HTTP. Returns the verdict, or None if there was none."""
    body = confirmation(msisdn, content)
    try:
        _, answer = centre.request(CONFIRMATIONS, body, role="admin", timeout=_HTTP_TIMEOUT)
    except (OSError, http.client.HTTPException):
        return None
    return answer.get("ack") if isinstance(answer, dict) else None


def _post(route: Iterator[Centre], msisdn: str, content: str) -> str | None:
    return post(next(route), msisdn, content)


def _invite(route: Iterator[Trunk], msisdn: str, content: str) -> str | None:
    """Where there are two nodes, a retry goes to the other."""
    return next(route).attempt(msisdn, content, _T_ACK)


class Radios:
    """Sends while the block runs. Leaving it waits for the ACK of every radio that began."""

    def __init__(self, site: Site, impaired: float = 0) -> None:
        self._routes = [
            [Trunk(centre.sip_address, impaired, n) for centre in site.centres]
            for n in range(_TRUNKS)
        ]
        self.trunks = [trunk for route in self._routes for trunk in route]
        self._site = site
        self._heard: Counter[tuple[str, str | None]] = Counter()
        self._lock, self._ending = threading.Lock(), threading.Event()
        self._abandoned = False

    def __enter__(self) -> Self:
        ways: list[tuple[str, _Attempt]] = [
            ("http", partial(_post, cycle(self._site.centres))) for _ in range(_GATEWAYS)
        ]
        ways += [("sip", partial(_invite, cycle(route))) for route in self._routes]
        self._pool = ThreadPoolExecutor(len(ways))
        self._senders = [self._pool.submit(self._send, *way) for way in ways]
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self._ending.set()
        try:
            if error is None:
                expect("the last ACK", lambda: all(each.done() for each in self._senders))
        finally:
            self._abandoned = True
            self._pool.shutdown()
            for trunk in self.trunks:
                trunk.close()
        for sender in self._senders:
            sender.result()

    def heard(self, transport: str, verdict: str | None) -> int:
        return self._heard[transport, verdict]

    @property
    def retries(self) -> int:
        return sum(times for (_, verdict), times in self._heard.items() if verdict != ACK)

    def flow(self, more: int = 20) -> None:
        """Waits for so many more ACKs by each transport."""
        for transport in ("sip", "http"):
            self.hear(transport, ACK, more)

    def hear(self, transport: str, verdict: str, more: int = 1, wait: float = PATIENCE) -> None:
        mark = self.heard(transport, verdict) + more
        expect(f"{verdict} by {transport}", lambda: self.heard(transport, verdict) >= mark, wait)

    def _send(self, transport: str, attempt: _Attempt) -> None:
        while not self._ending.wait(self._site.pause):
            msisdn, ended = self._site.ledger.new_radio(), time.monotonic() - 1
            while not self._abandoned:
                verdict = attempt(msisdn, report(msisdn, ended, self._site.radios_per_call))
                with self._lock:
                    self._heard[transport, verdict] += 1
                if verdict == ACK:
                    self._site.ledger.acknowledged.add(msisdn)
                    break
                if verdict not in (NACK_1, None):
                    raise Failed(f"a sound confirmation got {verdict} by {transport}")
                time.sleep(_RETRY_AFTER)
