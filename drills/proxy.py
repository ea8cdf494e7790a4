"""Behind Kamailio, one of two nodes loses its database. No radio may run out of tries."""

import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

from drills.cable import Cable, State
from drills.kamailio import Kamailio, SecureTrunk, options_status
from drills.nodes import Node
from drills.outcome import Failed, expect
from drills.radios import Radios
from drills.site import Site
from harness.switch import ACK, Trunk, report

_TRIES, _T_ACK = 5, 10.0  # FIS 5.1 and 5.2
_TRUNKS = 8  # of each kind, plain and secure; each carries one radio at a time
_PAUSE = 0.1  # a real radio waits up to 30 s between tries, which would hide a slow failover
_CUTS: tuple[State, ...] = ("refusing", "silent")


class _Load:
    """Radios that give up after five tries, as real ones do."""

    def __init__(self, site: Site) -> None:
        self.ending = threading.Event()
        self.results: list[tuple[int | None, float]] = []  # the tries needed, and the seconds
        self._ledger = site.ledger

    def send(self, trunk: Trunk | SecureTrunk) -> None:
        while not self.ending.wait(_PAUSE):
            msisdn, began, needed = self._ledger.new_radio(), time.monotonic(), None
            for tries in range(1, _TRIES + 1):
                if trunk.attempt(msisdn, report(msisdn, began - 1), _T_ACK) == ACK:
                    self._ledger.acknowledged.add(msisdn)
                    needed = tries
                    break
            self.results.append((needed, time.monotonic() - began))

    def flow(self, more: int) -> None:
        mark = len(self.results) + more
        expect("radios to confirm through Kamailio", lambda: len(self.results) >= mark)


def cut_database(site: Site, radios: Radios) -> str:
    node, load, more = site.nodes[1], _Load(site), 100 if site.short else 500
    proxy = Kamailio(site.folder / "kamailio", [each.sip_address for each in site.nodes])
    with ExitStack() as stack:
        cable = stack.enter_context(_by_cable(site, node))
        stack.callback(proxy.stop)
        proxy.start()
        trunks = [
            stack.enter_context(closing(trunk))
            for _ in range(_TRUNKS)
            for trunk in (Trunk(proxy.address), SecureTrunk(proxy))
        ]
        pool = stack.enter_context(ThreadPoolExecutor(len(trunks)))
        stack.callback(load.ending.set)
        senders = [pool.submit(load.send, trunk) for trunk in trunks]
        noticed = []
        for cut in _CUTS:
            time.sleep(3)  # for Kamailio to see two good answers from the node
            load.flow(more)
            before, cable.state = proxy.failovers, cut
            noticed.append(f"{_answers(node, 503):.1f} s ({cut})")
            load.flow(more)
            if proxy.failovers == before:
                raise Failed("no INVITE met the node that was cut off, so the drill shows nothing")
            cable.state = "whole"
            _answers(node, 200)
        load.ending.set()
        for sender in senders:
            sender.result()
    tries = Counter(needed for needed, _ in load.results)
    if tries[None]:
        raise Failed(f"{tries[None]} of {tries.total()} radios ran out of tries")
    return (
        f"{tries.total()} radios through Kamailio by UDP and TLS, {tries[1]} at their first try, "
        f"the slowest in {max(seconds for _, seconds in load.results):.1f} s; "
        f"{proxy.failovers} INVITEs failed over; OPTIONS got 503 after {' and '.join(noticed)}"
    )


def _answers(node: Node, status: int) -> float:
    began = time.monotonic()
    expect(f"OPTIONS to get {status}", lambda: options_status(node.sip_address) == status)
    return time.monotonic() - began


@contextmanager
def _by_cable(site: Site, node: Node) -> Iterator[Cable]:
    """Starts the node again with every process connected by a cable, and afterwards without."""
    direct = node.env["DATABASE_URL"]
    with closing(Cable(site.folder / "cable", site.postgres.folder)) as cable:
        try:
            _restart(node, direct.replace(f"={site.postgres.folder},", f"={cable.folder},"))
            yield cable
        finally:
            _restart(node, direct)


def _restart(node: Node, database_url: str) -> None:
    node.stop()
    node.env["DATABASE_URL"] = database_url
    node.start()
    _answers(node, 200)
    expect(f"the node {node.name} to start", node.healthy)
