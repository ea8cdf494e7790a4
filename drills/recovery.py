"""Times how long each of the centre's duties takes to come back."""

import http.client
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from itertools import count
from math import inf

import psycopg

from acknowledgement_centre.confirmations.wire import uui
from drills.nodes import Node
from drills.outcome import PATIENCE, Failed
from drills.radios import post
from drills.site import Site
from harness.switch import ACK, Trunk

LIMIT = 30.0  # seconds from the end of a fault
_POLL = 0.4
_WRONG_PRIORITY = 4  # PL_CALL; it raises an alarm at once
_AREAS = (30_000 + n % 10_000 for n in count())  # none of the other radios'
_NEW_AREA = threading.Lock()
_MESSAGES = "SELECT id FROM confirmations_message WHERE msisdn = %s"
_INTERPRETED = """
    SELECT (SELECT max(number) FROM calls_event) FROM calls_confirmation WHERE msisdn = %s"""
_SEALED = f"SELECT 1 FROM confirmations_seal WHERE through >= ALL ({_MESSAGES}) LIMIT 1"
_ALARMED = f"SELECT 1 FROM calls_alarm WHERE kind = 'priority' AND anchor IN ({_MESSAGES})"

# A duty is done when its condition is true. Each of a chain is asked once the one before is done.
Chain = Iterator[tuple[str, Callable[[], object]]]


def measure(chains: list[Chain], patience: float = PATIENCE) -> dict[str, float]:
    """The seconds until each duty was done; infinite for one that was not."""
    began, abandoned = time.monotonic(), threading.Event()
    seconds: dict[str, float] = {}

    def follow(chain: Chain) -> None:
        for duty, done in chain:
            seconds[duty] = inf
            while not _holds(done):
                if abandoned.wait(_POLL) or time.monotonic() - began > patience:
                    return
            seconds[duty] = time.monotonic() - began

    with ThreadPoolExecutor(len(chains)) as pool:
        try:
            list(pool.map(follow, chains))
        finally:
            abandoned.set()
    return seconds


def late(seconds: dict[str, float]) -> str:
    return ", ".join(
        f"{duty} {'never' if took == inf else f'after {took:.1f} s'}"
        for duty, took in seconds.items()
        if took > LIMIT
    )


def in_time(when: str, chains: list[Chain]) -> float:
    """Fails unless all is done within the limit. Returns how long it took."""
    seconds = measure(chains, LIMIT)
    if overdue := [duty for duty, took in seconds.items() if took > LIMIT]:
        raise Failed(f"not within {LIMIT:.0f} s {when}: {', '.join(overdue)}")
    return max(seconds.values())


def everything(site: Site) -> list[Chain]:
    east, west = site.nodes
    return [
        to_boards(site, east),
        to_seal(site, west),
        to_alarm(site, east),
        iter([_Probe(site).by_http(west)]),
        to_bsc(site),
        *(iter([(f"/healthz on {node.name}", node.healthy)]) for node in site.nodes),
    ]


def to_boards(site: Site, node: Node) -> Chain:
    probe, found = _Probe(site), list[tuple[int]]()

    def interpreted() -> bool:
        found.extend(node.sql(_INTERPRETED, [probe.msisdn]))
        return bool(found)

    yield probe.by_sip(node)
    yield "interpreted", interpreted
    for each, board in zip(site.nodes, site.boards, strict=True):
        yield f"board on {each.name}", partial(board.shows, found[0][0])


def to_seal(site: Site, node: Node) -> Chain:
    probe = _Probe(site)
    yield probe.by_sip(node)
    yield "sealed", lambda: node.sql(_SEALED, [probe.msisdn])


def to_alarm(site: Site, node: Node) -> Chain:
    probe = _Probe(site)
    yield probe.by_http(node)
    yield "alarm", lambda: node.sql(_ALARMED, [probe.msisdn])


def to_bsc(site: Site) -> Chain:
    yield "plan published", lambda: site.change_plan()[0] < 300
    yield "plan on the air", site.on_air


class _Probe:
    """A new radio, which confirms an emergency call of its own that had the wrong priority."""

    def __init__(self, site: Site) -> None:
        self._ledger, self._ended = site.ledger, time.monotonic() - 1
        self.msisdn = site.ledger.new_radio()
        with _NEW_AREA:
            self._reference = f"{next(_AREAS)}299"

    def by_sip(self, node: Node) -> tuple[str, Callable[[], bool]]:
        def attempt() -> bool:
            with closing(Trunk(node.sip_address)) as trunk:
                return self._heard(trunk.attempt(self.msisdn, self._content(), 2))

        return f"ACK by SIP on {node.name}", attempt

    def by_http(self, node: Node) -> tuple[str, Callable[[], bool]]:
        def attempt() -> bool:
            return self._heard(post(node, self.msisdn, self._content()))

        return f"ACK by HTTP on {node.name}", attempt

    def _content(self) -> str:
        t_rel = round((time.monotonic() - self._ended) * 10)
        return uui.encode(uui.Report(False, 600, t_rel, _WRONG_PRIORITY, 0, self._reference)).hex()

    def _heard(self, verdict: str | None) -> bool:
        if verdict == ACK:
            self._ledger.acknowledged.add(self.msisdn)
        return verdict == ACK


def _holds(condition: Callable[[], object]) -> bool:
    with suppress(OSError, http.client.HTTPException, psycopg.OperationalError):
        return bool(condition())
    return False
