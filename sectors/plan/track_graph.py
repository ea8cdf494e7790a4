"""The one graph of a plan's tracks, for checks, proposals and presence. No Django.

Published track data often stops short of a junction, so the end of a line joins every line within
`GAP`. A bridged gap has no length. A train can take every route.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from heapq import heappop, heappush
from math import inf
from typing import Any

import numpy as np

from sectors.plan.atlas import Atlas
from sectors.plan.track_lines import Lines

GAP = 150.0  # metres
STEP = 100.0  # metres between nodes, at most


class TrackGraph:
    """`joints` are exact. Nodes are numbered along each line, and arrays are indexed by node."""

    def __init__(self, atlas: Atlas) -> None:
        self.lines = Lines(atlas.tracks)
        lengths = self.lines.ends - self.lines.starts
        self._steps = np.ceil(lengths / STEP).astype(np.int64)
        self._spacing = lengths / self._steps
        self._first = np.cumsum(self._steps + 1) - self._steps - 1

    @cached_property
    def joints(self) -> Any:
        """The pairs of chainages at which a train can pass from one line to another."""
        return self.lines.joints(GAP)

    @cached_property
    def line(self) -> Any:
        """The line of each node; `lines.track[line]` is the id of its track."""
        return np.repeat(np.arange(len(self._steps)), self._steps + 1)

    @cached_property
    def chainage(self) -> Any:
        line = self.line
        along = (np.arange(len(line)) - self._first[line]) * self._spacing[line]
        return self.lines.starts[line] + along

    @cached_property
    def xy(self) -> Any:
        return self.lines.xy(self.chainage)

    @cached_property
    def to_next(self) -> Any:
        """Metres from each node to the next; infinite at the end of a line."""
        metres = self._spacing[self.line]
        metres[self._first + self._steps] = inf
        return metres

    @cached_property
    def links(self) -> dict[int, list[int]]:
        """The joints, each moved to its nearest node, and listed both ways."""
        ends = self.node_at(self.joints)
        links = defaultdict(list)
        for one, other in np.unique(ends[ends[:, 0] != ends[:, 1]], axis=0).tolist():
            links[one].append(other)
            links[other].append(one)
        return dict(links)

    def node_at(self, chainage: Any) -> Any:
        on = self.lines.line_at(chainage)
        steps = np.rint((chainage - self.lines.starts[on]) / self._spacing[on])
        return self._first[on] + steps.astype(np.int64)

    def within(self, sources: Iterable[int], metres: float) -> dict[int, float]:
        """The nodes at most so far from any source on any route, each with its distance."""
        found: dict[int, float] = {}
        heap = [(0.0, node) for node in sorted(sources)]
        to_next, links = self._to_next, self.links
        while heap:
            far, node = heappop(heap)
            if node in found:
                continue
            found[node] = far
            for other, step in ((node + 1, to_next[node]), (node - 1, to_next[node - 1])):
                if far + step <= metres and step < inf and other not in found:
                    heappush(heap, (far + step, other))
            for other in links.get(node, ()):
                heappush(heap, (far, other))
        return found

    @cached_property
    def _to_next(self) -> list[float]:
        return list(self.to_next.tolist())
