"""Peers that stop answering, one at a time. Every wait for them must have a limit."""

import http.client
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from drills import faults, recovery
from drills.connections import Connections
from drills.nodes import Node
from drills.outcome import Failed, expect
from drills.radios import CONFIRMATIONS, Radios, confirmation
from drills.site import Site
from harness.switch import ACK, NACK_1, report

_ANSWER_WITHIN = 10
_NOTICED_WITHIN = 20
_AT_ONCE = 12  # requests to each node


def redis_partition(site: Site, radios: Radios) -> str:
    east, west = site.nodes
    with faults.redis_replaced(site.cluster, faults.cut_off):
        began = time.monotonic()
        duties = [recovery.to_alarm(site, east), recovery.to_seal(site, west)]
        meanwhile = recovery.in_time("without Redis", duties)
        _on_each(site.nodes, partial(_names, site, kind="redis"))
        _last(site, began)
    back = recovery.in_time("of the spare", recovery.everything(site))
    return f"an alarm and a seal in {meanwhile:.0f} s without Redis; all back in {back:.0f} s"


def standby_gone(site: Site, radios: Radios) -> str:
    cluster, east = site.cluster, site.nodes[0]
    ((call,),) = east.sql("SELECT min(id) FROM calls_call")
    with Connections(cluster) as connections, faults.cut_off(cluster, cluster.standby):
        slowest = _refused(site)
        acknowledged = radios.heard("sip", ACK) + radios.heard("http", ACK)
        radios.hear("sip", NACK_1, wait=_ANSWER_WITHIN)
        for _ in range(1 if site.short else 12):
            slowest = max(slowest, _refused(site))
        _on_each(site.nodes, partial(_still_reads, site, call))
        if radios.heard("sip", ACK) + radios.heard("http", ACK) > acknowledged:
            raise Failed("a radio got ACK while no standby could confirm it")
    if connections.excess:
        raise Failed(connections.excess)
    back = recovery.in_time("of the standby's return", recovery.everything(site))
    return (
        f"503 within {slowest:.1f} s, at most {connections.peak} connections a node; "
        f"all back in {back:.0f} s"
    )


def read_only_database(site: Site, radios: Radios) -> str:
    """West has one name for the database, so libpq does not refuse a read-only server for it."""
    east, west = site.nodes
    before = [west.roles[role] for role in ("web", "worker")]
    with east.without("worker"):
        with faults.read_only(site.cluster, "DATABASE ackcentre"):
            began = time.monotonic()
            _refused(site)
            _on_each(site.nodes, partial(_names, site, kind="read-only"))
            _last(site, began)
        duties = [recovery.to_alarm(site, west), recovery.to_seal(site, west)]
        duties.append(iter([("every POST", lambda: _statuses(site, [west]) == {200})]))
        back = recovery.in_time("of writes being allowed", duties)
    if any(process.poll() is not None for process in before):
        raise Failed("the web process or the worker wrote again only after a restart")
    recovery.in_time("of east's worker starting", recovery.everything(site))
    return f"web and worker wrote again in {back:.0f} s"


def _last(site: Site, began: float) -> None:
    time.sleep(max(0, began + (5 if site.short else 20) - time.monotonic()))


def _refused(site: Site) -> float:
    began = time.monotonic()
    if (statuses := _statuses(site, site.nodes)) != {503}:
        raise Failed(f"POST {CONFIRMATIONS} got {sorted(statuses)}, and should get only 503")
    return time.monotonic() - began


def _statuses(site: Site, nodes: list[Node]) -> set[int]:
    """Of many confirmations that are posted at once."""

    def post(node: Node) -> int:
        msisdn = site.ledger.new_radio()
        body = confirmation(msisdn, report(msisdn, time.monotonic() - 1))
        status, answer = _ask(node, CONFIRMATIONS, body=body, role="admin")
        if status < 300 and answer["ack"] == ACK:
            site.ledger.acknowledged.add(msisdn)
            return 200
        return status

    return set(_on_each(nodes * _AT_ONCE, post))


def _still_reads(site: Site, call: int, node: Node) -> None:
    _names(site, node, "standby")
    for path in (f"/calls/{call}/", "/"):
        _read(site, node, path)
    try:
        with site.boards[site.nodes.index(node)].open() as socket:
            socket.recv(_ANSWER_WITHIN)
    except TimeoutError:
        raise Failed(f"a new board on {node.name} heard nothing in {_ANSWER_WITHIN} s") from None


def _names(site: Site, node: Node, kind: str) -> None:
    """Wherever an operator may look, the cause must be named."""

    def by_healthz() -> bool:
        status, answer = _ask(node, "/healthz")
        ailing = {part: state for part, state in answer["parts"].items() if state != "ok"}
        return status == 503 and kind in str(ailing)

    def by_page() -> bool:
        problems = _read(site, node, "/api/v1/status/")["problems"]
        summaries = [problem["summary"] for problem in problems if problem["kind"] == kind]
        # A summary may hold a duration, which has moved on by now.
        return bool(summaries) and _words(summaries[0]) in _words(_read(site, node, "/status/"))

    def by_metric() -> object:
        metric = rf'^ackcentre_problems{{kind="{kind}"}} [1-9]'
        return re.search(metric, _read(site, node, "/metrics"), re.MULTILINE)

    for place, names in ("/healthz", by_healthz), ("/status/", by_page), ("/metrics", by_metric):
        expect(f"{place} on {node.name} to name the cause, {kind}", names, _NOTICED_WITHIN)


def _words(text: str) -> str:
    return re.sub(r"&[^;\s]+;|[^A-Za-z]", "", text)


def _read(site: Site, node: Node, path: str) -> Any:
    status, answer = _ask(node, path, cookie=site.cookie)
    if status != 200:
        raise Failed(f"{path} on {node.name} got {status}")
    return answer


def _ask(node: Node, path: str, **options: Any) -> tuple[int, Any]:
    try:
        return node.request(path, timeout=_ANSWER_WITHIN, **options)
    except (OSError, http.client.HTTPException) as error:
        raise Failed(
            f"{path} on {node.name} gave no answer within {_ANSWER_WITHIN} s: {error}"
        ) from None


def _on_each(nodes: list[Node], work: Callable[[Node], Any]) -> list[Any]:
    with ThreadPoolExecutor(len(nodes)) as pool:
        return list(pool.map(work, nodes))
