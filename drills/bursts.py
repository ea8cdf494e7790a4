"""Draws bursts of overlapping faults from a seed."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count

from acknowledgement_centre.launcher.supervision.processes import PROCESSES
from drills import faults
from drills.cluster import Cluster
from drills.nodes import RESTART_AFTER

_MOST_AT_ONCE = 20
# Seconds, on both sides of each of the centre's timeouts.
_LENGTHS = (1, 2, 4, 6, 9, 12, 16, 21)
_ENDS_WITHIN = 1.0
_NODES = ("east", "west")


@dataclass(frozen=True, slots=True)
class Fault:
    kind: str
    detail: str
    claims: frozenset[str]  # no two faults of a burst claim the same
    cause: Callable[[Cluster], faults.Outage]


@dataclass(frozen=True, slots=True)
class Timed:
    fault: Fault
    begins: float  # seconds into the burst
    ends: float

    def __str__(self) -> str:
        name = f"{self.fault.kind} {self.fault.detail}".strip()
        return f"{name} {self.begins:.1f}-{self.ends:.1f}"


def draw(seed: int, total: int) -> Iterator[list[Timed]]:
    """Bursts with so many faults in all."""
    for number in count(1):
        if total <= 0:
            return
        yield (drawn := burst(seed, number)[:total])
        total -= len(drawn)


def burst(seed: int, number: int) -> list[Timed]:
    """Depends on no earlier burst, so that it can be replayed alone."""
    chance = random.Random(f"{seed}/{number}")
    size, length = chance.randint(1, _MOST_AT_ONCE), chance.choice(_LENGTHS)
    drawn: list[Timed] = []
    free = list(_every_fault())
    while free and len(drawn) < size:
        kind = chance.choice(sorted({fault.kind for fault in free}))
        fault = chance.choice([fault for fault in free if fault.kind == kind])
        free = [other for other in free if not other.claims & fault.claims]
        if kind == "process-killed":  # at any time, so that some start amid the other faults
            begins = chance.uniform(0, length - RESTART_AFTER)
            ends = begins + RESTART_AFTER
        else:
            lasts = (
                chance.choice([each for each in _LENGTHS if each <= length]) if drawn else length
            )
            begins, ends = length - lasts, length + chance.uniform(0, _ENDS_WITHIN)
        drawn.append(Timed(fault, begins, ends))
    return drawn


def _fault(kind: str, detail: str, claims: str, cause: Callable[[Cluster], faults.Outage]) -> Fault:
    return Fault(kind, detail, frozenset(claims.split()), cause)


def _every_fault() -> Iterator[Fault]:
    for index, node in enumerate(_NODES):
        yield from _of_node(index, node)
        for role in PROCESSES:
            yield from _of_process(index, role, f"{node}/{role}")
    for name, how in ("killed", faults.killed), ("frozen", faults.frozen), ("cut", faults.cut_off):
        yield from _of_servers(name, how)
    for detail, scope in ("system", "SYSTEM"), ("database", "DATABASE ackcentre"):
        yield _fault("read-only", detail, "primary", partial(faults.read_only, scope=scope))
    both = "primary standby"
    yield _fault("promotion", "primary-cut", both, lambda c: faults.promotion(c, c.primary))
    yield _fault("promotion", "standby-cut", both, lambda c: faults.promotion(c, c.standby))
    yield _fault("bsc-cut", "", "bsc", lambda c: c.network.cut(c.bsc_address))
    yield _fault(
        "packet-loss", "railway", "railway", lambda c: c.network.cut(c.railway.address, loss=20)
    )


def _of_process(index: int, role: str, name: str) -> Iterator[Fault]:
    yield _fault(
        "process-killed", name, name, lambda c: faults.process_killed(c.nodes[index], role)
    )
    yield _fault(
        "process-frozen", name, name, lambda c: faults.process_frozen(c.nodes[index], role)
    )


def _of_node(index: int, name: str) -> Iterator[Fault]:
    def from_database(c: Cluster) -> faults.Outage:
        servers = [c.primary.host.address, c.standby.host.address]
        return c.network.cut(c.nodes[index].address, servers)

    def from_redis(c: Cluster) -> faults.Outage:
        return c.network.cut(c.nodes[index].address, [c.redis.host.address, c.spare.host.address])

    def lossy(c: Cluster) -> faults.Outage:
        return c.network.cut(c.nodes[index].address, loss=20)

    database, redis, link = (f"{name}-{each}" for each in ("database", "redis", "link"))
    yield _fault("node-cut-from-database", name, database, from_database)
    yield _fault("node-cut-from-redis", name, redis, from_redis)
    yield _fault("packet-loss", name, link, lossy)
    yield _fault(
        "node-cut",
        name,
        f"{database} {redis} {link}",
        lambda c: c.network.cut(c.nodes[index].address),
    )


def _of_servers(name: str, how: faults.Cause) -> Iterator[Fault]:
    yield _fault(f"redis-{name}", "", "redis", lambda c: how(c, c.redis))
    yield _fault("redis-replaced", name, "redis", lambda c: faults.redis_replaced(c, how))
    yield _fault(f"primary-{name}", "", "primary", lambda c: how(c, c.primary))
    yield _fault("standby-gone", name, "standby", lambda c: how(c, c.standby))
