"""What a proposal needs to know of each node of the tracks: its cells, and who must be warned."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from sectors.plan.checks.survey import Survey
from sectors.plan.track_graph import STEP

SLACK = 2 * STEP  # metres, since callers, trains and junctions all lie between nodes


class Ground:
    def __init__(self, survey: Survey) -> None:
        self.survey, self.graph, self.atlas = survey, survey.graph, survey.atlas
        tracks = (survey.content.tracks[key] for key in self.graph.lines.track.tolist())
        of_line = np.array([survey.braking.stopping_distance(track.speed) for track in tracks])
        self.stopping: list[float] = of_line[self.graph.line].tolist()
        self._longest = float(of_line.max())

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.points(self.graph.xy))

    def approaches(self, places: Iterable[int], slack: float = SLACK) -> set[int]:
        """The nodes from which a train at line speed could not stop short of one of the places."""
        near, stopping = self.graph.within(places, self._longest + slack), self.stopping
        return {node for node, metres in near.items() if metres <= stopping[node] + slack}

    def cells_at(self, nodes: Iterable[int]) -> set[int]:
        """The cells that may serve a train at or beside one of the nodes."""
        serving = self._serving
        return {cell for node in nodes for cell in serving[node]}

    @cached_property
    def served(self) -> dict[int, list[int]]:
        """The nodes that each cell may serve. A cell that serves none has those that it covers."""
        served = defaultdict(list)
        for node, cells in enumerate(self._serving):
            for cell in cells:
                served[cell].append(node)
        cell, node = self._covered
        idle = ~np.isin(self.atlas.cells.ids[cell], list(served))
        pairs = zip(self.atlas.cells.ids[cell[idle]].tolist(), node[idle].tolist(), strict=True)
        for key, covered in pairs:
            served[key].append(covered)
        return dict(served)

    def lines_through(self, nodes: Iterable[int]) -> list[Any]:
        """The track through the nodes, as lines, or as a point where a node stands alone."""
        return [
            shapely.LineString(self.graph.xy[run]) if run[1:] else shapely.Point(self.graph.xy[run])
            for run in self.runs(nodes)
        ]

    def runs(self, nodes: Iterable[int]) -> list[list[int]]:
        """Splits the nodes into unbroken runs along one line."""
        ordered = np.array(sorted(nodes), dtype=np.int64)
        breaks = (np.diff(ordered) != 1) | (np.diff(self.graph.line[ordered]) != 0)
        return [run.tolist() for run in np.split(ordered, np.flatnonzero(breaks) + 1) if len(run)]

    @cached_property
    def _covered(self) -> Any:
        return self.tree.query(self.atlas.cells.tree.geometries, predicate="intersects")

    @cached_property
    def _serving(self) -> list[tuple[int, ...]]:
        """Near a handover both cells count, so that it does not matter where it is judged."""
        cell, node = self._covered
        distance = np.hypot(*(self.graph.xy[node] - self.atlas.masts[cell]).T)
        least = np.full(len(self.stopping), np.inf)
        np.minimum.at(least, node, distance)
        close = distance <= least[node] + STEP
        serving: list[tuple[int, ...]] = [()] * len(self.stopping)
        ids = self.atlas.cells.ids[cell[close]].tolist()
        for at, key in zip(node[close].tolist(), ids, strict=True):
            serving[at] += (key,)
        # A cell can also serve a stretch that lies wholly between two nodes.
        stretches = [s for s in self.survey.stretches if s.cell is not None]
        ends = self.graph.node_at(np.array([(s.start, s.end) for s in stretches]).reshape(-1, 2))
        for stretch, pair in zip(stretches, ends.tolist(), strict=True):
            for at in pair:
                if stretch.cell is not None and stretch.cell not in serving[at]:
                    serving[at] += (stretch.cell,)
        return serving
