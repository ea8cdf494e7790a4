"""Bursts of faults of every kind. After each, everything must come back in time."""

import statistics
import time
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, datetime
from math import inf

from drills import bursts, recovery
from drills.cluster import Cluster
from drills.connections import Connections
from drills.outcome import PATIENCE, Failed
from drills.radios import Radios
from drills.site import Site


@dataclass
class _Figures:
    kinds: Counter[str] = field(default_factory=Counter)
    recoveries: list[float] = field(default_factory=list)
    lost: set[str] = field(default_factory=set)
    doubled: set[str] = field(default_factory=set)
    peak: int = 0
    complaints: list[str] = field(default_factory=list)


def run(site: Site, radios: Radios) -> str:
    options, figures, began = site.options, _Figures(), time.monotonic()
    if options.replay:
        planned = [(number, bursts.burst(options.seed, number)) for number in options.replay]
    else:
        planned = list(enumerate(bursts.draw(options.seed, options.faults), 1))
    print(f"Seed {options.seed}: {len(planned)} bursts.", flush=True)
    try:
        for number, burst in planned:
            _drill(site, number, burst, figures)
    finally:
        print(_summary(site, figures, time.monotonic() - began), flush=True)
    site.complaints += figures.complaints
    return f"seed {options.seed}, {figures.kinds.total()} faults"


def _drill(site: Site, number: int, burst: list[bursts.Timed], figures: _Figures) -> None:
    began = datetime.now(UTC)
    with Connections(site.cluster) as connections:
        _cause(site.cluster, burst)
        seconds = recovery.measure(recovery.everything(site))
    last = max(seconds, key=seconds.__getitem__)
    figures.kinds.update(timed.fault.kind for timed in burst)
    figures.recoveries.append(seconds[last])
    figures.peak = max(figures.peak, connections.peak)
    found = [recovery.late(seconds), connections.excess, *_damage(site, figures)]
    wrong = "; ".join(filter(None, found))
    print(
        f"{began:%H:%M:%S} burst {number}: back after {_took(seconds[last])} ({last}), "
        f"{connections.peak} connections; {', '.join(map(str, burst))}",
        flush=True,
    )
    if wrong:
        figures.complaints.append(f"--seed {site.options.seed} --replay {number}: {wrong}")
        print(f"  WRONG {figures.complaints[-1]}", flush=True)
    if seconds[last] == inf:
        _restart_nodes(site)


def _cause(cluster: Cluster, burst: list[bursts.Timed]) -> None:
    """Returns when the last fault has ended."""
    outages = [ExitStack() for _ in burst]
    steps = [(timed.begins, n, True) for n, timed in enumerate(burst)]
    steps += [(timed.ends, n, False) for n, timed in enumerate(burst)]
    began = time.monotonic()
    for at, n, begins in sorted(steps):
        time.sleep(max(0, began + at - time.monotonic()))
        if begins:
            outages[n].enter_context(burst[n].fault.cause(cluster))
        else:
            outages[n].close()


def _damage(site: Site, figures: _Figures) -> list[str]:
    """What has been lost, doubled or has crashed since the burst before."""
    lost, doubled = site.lost() - figures.lost, site.doubled() - figures.doubled
    figures.lost |= lost
    figures.doubled |= doubled
    found = [
        f"{len(who)} {what}, such as {min(who)}"
        for what, who in (("lost", lost), ("doubled", doubled))
        if who
    ]
    return found + site.new_crashes()


def _restart_nodes(site: Site) -> None:
    """As an operator would, so that one burst does not spoil all that follow."""
    for node in site.nodes:
        for process in list(node.roles.values()):
            process.kill()
    if inf in (seconds := recovery.measure(recovery.everything(site))).values():
        raise Failed(f"even after a restart of both nodes: {recovery.late(seconds)}")


def _took(seconds: float) -> str:
    return f"over {PATIENCE:.0f} s" if seconds == inf else f"{seconds:.1f} s"


def _summary(site: Site, figures: _Figures, seconds: float) -> str:
    times = figures.recoveries
    if not times:
        return "No burst was completed."
    lines = [
        f"Seed {site.options.seed}: {figures.kinds.total()} faults in {len(times)} bursts, "
        f"{seconds / 60:.1f} minutes",
        *(f"  {kind:<24}{number:>5}" for kind, number in sorted(figures.kinds.items())),
        f"Confirmations: {len(site.ledger.acknowledged)} acknowledged, "
        f"{len(figures.lost)} lost, {len(figures.doubled)} doubled",
        f"Recovery: median {_took(statistics.median(times))}, worst {_took(max(times))}, "
        f"{sum(each > recovery.LIMIT for each in times)} over {recovery.LIMIT:.0f} s",
        f"Connections of one node: at most {figures.peak}",
        *figures.complaints,
    ]
    return "\n".join(lines)
