"""How near a train that a call misses can be to the caller, on any route."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

from sectors.plan.checks.stretches import Stretch

_CLEAR = (inf, -1)


class Exposure(NamedTuple):
    """What one kind of call leaves unwarned. Stretches are given by their index.

    The margin of a place is the distance to an unwarned train less that train's stopping distance,
    for the train and route that make it least.
    """

    nodes: dict[int, tuple[float, int]]  # a margin, and the stretch on which that train is
    missed: set[int]  # every stretch that gives some caller too small a margin

    def ends(self, stretch: Stretch) -> tuple[float, float]:
        """The margin at each end. Inwards from an end it grows by a metre each metre."""
        head, tail = stretch.nodes
        return self.nodes.get(head, _CLEAR)[0], self.nodes.get(tail, _CLEAR)[0]

    def at(self, stretch: Stretch, chainage: float) -> tuple[float, int]:
        """The margin at a place, and the stretch that limits it."""
        (head, one), (tail, other) = (self.nodes.get(node, _CLEAR) for node in stretch.nodes)
        return min((head + chainage - stretch.start, one), (tail + stretch.end - chainage, other))


class Approaches:
    def __init__(self, stretches: Sequence[Stretch], stops: Sequence[float]) -> None:
        """`stops` has the stopping distance of a train on each stretch."""
        self._stretches, self.stops = stretches, stops
        self._longest = max(stops, default=0)
        self._ways: dict[int, list[tuple[int, float, int]]] = defaultdict(list)
        for index, (_, start, end, (head, tail), *_) in enumerate(stretches):
            self._ways[head].append((tail, end - start, index))
            self._ways[tail].append((head, end - start, index))

    def expose(
        self, callers: Iterable[int], unwarned: Callable[[int], bool], wanted: float = 0
    ) -> Exposure:
        """Finds the margins under `wanted`, for calls from these stretches.

        It searches outwards for unwarned track, and then back from there. It goes on beyond
        unwarned track, because a train further out may be faster.
        """
        ways, stops, horizon = self._ways, self.stops, self._longest + wanted
        near = {node: 0.0 for index in callers for node in self._stretches[index].nodes}
        outwards = [(0.0, node) for node in near]
        heapify(outwards)
        back = []
        while outwards:
            far, node = heappop(outwards)
            if far > near[node]:
                continue
            for other, metres, index in ways[node]:
                if far - stops[index] < wanted and unwarned(index):
                    back.append((-stops[index], index, node))
                if far + metres < near.get(other, horizon):
                    near[other] = far + metres
                    heappush(outwards, (far + metres, other))

        exposure = Exposure({}, {index for _, index, _ in back})
        heapify(back)
        while back:
            margin, index, node = heappop(back)
            if node not in exposure.nodes:
                exposure.nodes[node] = margin, index
                for other, metres, _ in ways[node]:
                    if other in near and margin + metres + near[other] < wanted:
                        heappush(back, (margin + metres, index, other))
        return exposure
