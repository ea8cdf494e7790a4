"""Divides the tracks into routes: lines that run straight on through junctions."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import ceil

import numpy as np
import shapely

from sectors.plan.checks.groups import roots
from sectors.plan.proposal.ground import Ground
from sectors.plan.track_graph import STEP, TrackGraph

ALONGSIDE = 60  # metres within which an accident on one track endangers the next
LONGEST = 50_000  # metres of one route
SHORTEST = 5_000  # metres; the overlaps at its ends would swallow a shorter route
_BESIDE = 6  # nodes; a line that is near for fewer only crosses
_HEADING = 5  # nodes over which the direction of a line's end is taken
_STRAIGHT = 0.5  # the cosine of the sharpest turn that continues a route


def routes(ground: Ground, settled: set[int]) -> list[set[int]]:
    """Each node that is not settled lies in one route. The longest choose first."""
    owner = dict.fromkeys(settled, -1)
    found: list[set[int]] = []
    for chain in sorted(_chains(ground.graph), key=len, reverse=True):
        free = [node for node in chain if node not in owner]
        size = ceil(len(free) / (ceil(len(free) * STEP / LONGEST) or 1))
        for start in range(0, len(free), size or 1):
            if piece := [node for node in free[start : start + size] if node not in owner]:
                route = {*piece, *(n for n in _alongside(ground, piece) if n not in owner)}
                owner.update(dict.fromkeys(route, len(found)))
                found.append(route)
    _absorb_short(ground, found, owner)
    return [route for route in found if route]


def _chains(graph: TrackGraph) -> Iterator[list[int]]:
    """The nodes of lines that continue each other, in their order along the way."""
    firsts = np.flatnonzero(np.diff(graph.line, prepend=-1)).tolist()
    lasts = np.flatnonzero(np.isinf(graph.to_next)).tolist()
    far_end = dict(zip(firsts + lasts, lasts + firsts, strict=True))
    onward = _continuations(graph, far_end)
    done: set[int] = set()
    # Open chains are followed from one of their ends. What is then left are rings.
    for start in sorted(far_end, key=lambda end: (end in onward, end)):
        chain: list[int] = []
        end: int | None = start
        while end is not None and end not in done:
            other = far_end[end]
            step = 1 if other > end else -1
            chain += range(end, other + step, step)
            done.update((end, other))
            end = onward.get(other)
        if chain:
            yield chain


def _continuations(graph: TrackGraph, far_end: dict[int, int]) -> dict[int, int]:
    """Pairs the ends of lines that meet, the straightest first."""
    ends, others = np.array(list(far_end)), np.array(list(far_end.values()))
    outwards = graph.xy[ends] - graph.xy[ends + np.clip(others - ends, -_HEADING, _HEADING)]
    outwards /= np.maximum(np.hypot(*outwards.T), 1e-9)[:, None]
    heading = dict(zip(far_end, outwards.tolist(), strict=True))
    choices = []
    for end, (x, y) in heading.items():
        met = graph.links.get(end, [])
        for other in met:
            if end < other and other in heading:
                straight = -(x * heading[other][0] + y * heading[other][1])
                if straight >= _STRAIGHT or len(met) == len(graph.links[other]) == 1:
                    choices.append((-round(straight, 3), end, other))
    onward: dict[int, int] = {}
    for _, end, other in sorted(choices):
        if end not in onward and other not in onward:
            onward[end], onward[other] = other, end
    return onward


def _alongside(ground: Ground, nodes: list[int]) -> Iterator[int]:
    lines = shapely.simplify(ground.lines_through(nodes), 5)
    _, near = ground.tree.query(lines, predicate="dwithin", distance=ALONGSIDE)
    for run in ground.runs(set(near.tolist())):
        if len(run) >= _BESIDE:
            yield from run


def _absorb_short(ground: Ground, found: list[set[int]], owner: dict[int, int]) -> None:
    """Gives each siding, chord or remnant to a route that it meets."""
    graph = ground.graph
    for index in reversed(range(len(found))):
        for part in _parts(ground, found[index]):
            if len(part) * STEP >= SHORTEST:
                continue
            met = Counter(owner[node] for node in graph.within(part, STEP))
            if others := [other for other in met if other not in (index, -1)]:
                taker = max(others, key=lambda other: (met[other], -other))
                found[index] -= part
                found[taker] |= part
                owner.update(dict.fromkeys(part, taker))


def _parts(ground: Ground, route: set[int]) -> list[set[int]]:
    """The connected parts of a route, which a longer one may have cut by running alongside."""
    runs = ground.runs(route)
    run_of = {node: index for index, run in enumerate(runs) for node in run}
    links = ground.graph.links
    root = roots(
        (index, run_of.get(other, index))
        for node, index in run_of.items()
        for other in links.get(node, ())
    )
    parts = defaultdict(set)
    for index, run in enumerate(runs):
        parts[root.get(index, index)].update(run)
    return list(parts.values())
