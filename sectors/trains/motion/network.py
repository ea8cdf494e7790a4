"""The graph of a plan's tracks, with the time that a train needs between its nodes."""

from array import array
from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from math import hypot, inf
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sectors.plan.atlas import Atlas
from sectors.plan.track_graph import STEP, TrackGraph
from sectors.trains.motion.limits import OFF_TRACK, SPEED_MARGIN, TOP_SPEED

_SQUARE = 1000.0  # metres; the side of a square of the index
_COLUMN = 1 << 20  # squares


class Network:
    def __init__(self, atlas: Atlas) -> None:
        graph = TrackGraph(atlas)
        lines, line = graph.lines, graph.line
        self._xy = graph.xy
        self.x, self.y = (array("d", axis.tobytes()) for axis in self._xy.T)
        self._track = lines.track[line]

        stated = (atlas.content.tracks[key].speed for key in lines.track.tolist())
        speeds = np.array([kmh / 3.6 * SPEED_MARGIN if kmh else TOP_SPEED for kmh in stated])
        self._to_next = array("d", (graph.to_next / speeds[line]).tobytes())
        self._links = graph.links

        squares = np.floor(self._xy / _SQUARE).astype(np.int64) @ (_COLUMN, 1)
        self._by_square = np.argsort(squares, kind="stable")
        self._squares = squares[self._by_square]
        keys, starts = np.unique(self._squares, return_index=True)
        fastest = np.maximum.reduceat(speeds[line][self._by_square], starts)
        around = np.add.outer([-_COLUMN, 0, _COLUMN], [-1, 0, 1]).ravel()
        keys, fastest = np.add.outer(keys, around).ravel(), np.repeat(fastest, len(around))
        order = np.argsort(fastest)  # of several speeds for a square, the dict keeps the last
        self._fastest = dict(zip(keys[order].tolist(), fastest[order].tolist(), strict=True))

    def speed_near(self, x: float, y: float) -> float:
        """The most that a train can run at within a kilometre or so."""
        return self._fastest.get(int(x // _SQUARE) * _COLUMN + int(y // _SQUARE), TOP_SPEED)

    def near(self, x: float, y: float, radius: float, track: int | None = None) -> list[int]:
        """The nodes on either side of wherever a train with this fix can be. A fix that misses
        every track is taken to be as wrong along the track as it is across."""
        far = max(radius, 2 * OFF_TRACK) + STEP
        nodes = self._in_box(x - far, y - far, x + far, y + far)
        if track is not None:
            nodes = nodes[self._track[nodes] == track]
        distances = np.hypot(*(self._xy[nodes] - (x, y)).T)
        nearest = float(distances.min(initial=inf))
        if nearest > max(radius, OFF_TRACK):
            return []
        if nearest > hypot(radius, STEP / 2):
            radius = 2 * nearest
        return self.widened(nodes[distances <= hypot(radius, STEP / 2)].tolist())

    def within(self, shape: BaseGeometry) -> list[int]:
        if shape.is_empty:
            return []
        nodes = self._in_box(*shape.bounds)
        return list(nodes[shapely.intersects_xy(shape, *self._xy[nodes].T)].tolist())

    def along(self, track: int) -> list[int]:
        return list(np.flatnonzero(self._track == track).tolist())

    def widened(self, nodes: Iterable[int]) -> list[int]:
        """With the next node each way along their lines."""
        found = set(nodes)
        found |= {n + 1 for n in found if self._to_next[n] < inf} | {
            n - 1 for n in found if self._to_next[n - 1] < inf
        }
        return list(found)

    def beside(self, nodes: frozenset[int]) -> set[int]:
        """The nodes that one step leads to from these, without these."""
        linked = (other for node in nodes for other in self._links.get(node, ()))
        return {*self.widened(nodes), *linked} - nodes

    def spread(
        self, sources: Iterable[int], limit: float, admits: Callable[[int], bool] | None = None
    ) -> dict[int, float]:
        """The least seconds from any of the sources to each node that lies within the limit."""
        times: dict[int, float] = {}
        heap = [(0.0, node) for node in sorted(sources)]
        to_next, links = self._to_next, self._links
        while heap:
            time, node = heappop(heap)
            if node in times or (admits and not admits(node)):
                continue
            times[node] = time
            if (onward := time + to_next[node]) <= limit and node + 1 not in times:
                heappush(heap, (onward, node + 1))
            if (back := time + to_next[node - 1]) <= limit and node - 1 not in times:
                heappush(heap, (back, node - 1))
            for other in links.get(node, ()):
                if other not in times:
                    heappush(heap, (time, other))
        return times

    def _in_box(self, west: float, south: float, east: float, north: float) -> Any:
        columns = np.arange(west // _SQUARE, east // _SQUARE + 1, dtype=np.int64) * _COLUMN
        lows = np.searchsorted(self._squares, columns + int(south // _SQUARE))
        highs = np.searchsorted(self._squares, columns + int(north // _SQUARE), side="right")
        bounds = zip(lows.tolist(), highs.tolist(), strict=True)
        return np.concatenate([self._by_square[low:high] for low, high in bounds])
