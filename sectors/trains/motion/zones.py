"""A piece of the railway whose edge is known only roughly: a group call area, or a sector."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Self

import shapely
from shapely.geometry.base import BaseGeometry

from sectors.plan.atlas import DEFAULT_RANGE
from sectors.plan.content import PlannedSector
from sectors.trains.motion.limits import BEYOND_CELL, FOLLOWED, NO_REVERSAL
from sectors.trains.motion.spots import Ground, Spot

_MOST_UNPLACED = 3
_HORIZONS = (2 * NO_REVERSAL, FOLLOWED)  # most questions need only the short search


class Zone:
    """A train within `sure` is inside, and one beyond `possible` is outside."""

    def __init__(
        self,
        ground: Ground,
        sure: BaseGeometry,
        possible: BaseGeometry,
        cells: frozenset[str] = frozenset(),
        complete: bool = True,
    ) -> None:
        self.ground, self.sure, self.possible = ground, sure, possible
        self.cells = cells  # if it is made of cells, a serving cell decides
        self.complete = complete  # false if the plan cannot place some of it
        self._times: dict[tuple[bool, float], dict[int, float]] = {}
        shapely.prepare([sure, possible])

    @classmethod
    def of_cells(cls, ground: Ground, labels: frozenset[str], keys: Collection[int]) -> Self:
        """Where another cell covers too, either may serve. Where none does, the coverage may
        only be underestimated, or a tunnel may lie between two of the zone's cells."""
        layer = ground.atlas.cells
        own = [layer.shapes[key] for key in keys if key in layer.shapes]
        cover = _merged(own)
        unplaced = min(len(labels) - len(own), _MOST_UNPLACED)  # each may lie next to the others
        margin = BEYOND_CELL + 2 * DEFAULT_RANGE * unplaced
        around = cover.buffer(margin, quad_segs=2).union(cover.convex_hull)
        others = _merged(layer.shapes[key] for key in layer.near(around) if key not in keys)
        possible = cover.union(around.difference(others))
        return cls(ground, cover.difference(others), possible, labels, not unplaced)

    @classmethod
    def of_sectors(cls, ground: Ground, sectors: Collection[PlannedSector]) -> Self:
        """A sector with no outline is its cells."""
        atlas = ground.atlas
        keys = {key for sector in sectors if not sector.geometry for key in sector.cells}
        labels = frozenset(atlas.content.cells[key].label for key in keys)
        listed = cls.of_cells(ground, labels, keys)
        drawn = _merged(atlas.sectors.shapes.get(s.id) for s in sectors if s.geometry)
        if drawn.is_empty:
            return listed
        sure, possible = drawn.union(listed.sure), drawn.union(listed.possible)
        return cls(ground, sure, possible, complete=listed.complete)

    def serves(self, spot: Spot) -> bool | None:
        """Whether its serving cell is one of the zone's. None if that decides nothing."""
        if spot.cell in self.cells:
            return True
        # Coordinates count for more than a cell that the plan has never heard of.
        known = spot.cell in self.ground.labels or not spot.placed
        return False if spot.cell and self.cells and known else None

    def may_hold(self, spot: Spot) -> bool:
        return bool(self.serves(spot)) or (spot.placed and self.metres_to_enter(spot) == 0)

    def metres_to_enter(self, spot: Spot) -> float:
        if self.possible.is_empty:
            return float("inf")
        return max(0.0, self.possible.distance(spot.shape) - spot.blur)

    def metres_to_leave(self, spot: Spot) -> float:
        if not self.sure.contains(spot.shape):
            return 0.0
        return max(0.0, self._rim.distance(spot.shape) - spot.blur)

    def seconds_to_enter(self, spot: Spot, wanted: float) -> float:
        """Along the tracks. Past `wanted` the answer is only known to be greater."""
        return 0.0 if self.serves(spot) else self._seconds(spot, True, wanted)

    def seconds_to_leave(self, spot: Spot, wanted: float) -> float:
        if self.serves(spot) is False or not self.sure_nodes.issuperset(spot.nodes):
            return 0.0
        return self._seconds(spot, False, wanted)

    @cached_property
    def possible_nodes(self) -> frozenset[int]:
        network = self.ground.network
        return frozenset(network.within(self.possible) if network else ())

    @cached_property
    def sure_nodes(self) -> frozenset[int]:
        network = self.ground.network
        return frozenset(network.within(self.sure) if network else ())

    @cached_property
    def _rim(self) -> BaseGeometry:
        return self.sure.boundary

    def _seconds(self, spot: Spot, entering: bool, wanted: float) -> float:
        horizon = next((each for each in _HORIZONS if each >= wanted), _HORIZONS[-1])
        if (entering, horizon) not in self._times and (network := self.ground.network):
            if entering:
                times = network.spread(self.possible_nodes, horizon)
            else:
                exits, sure = network.beside(self.sure_nodes), self.sure_nodes
                times = network.spread(exits, horizon, lambda n: n in sure or n in exits)
            self._times[entering, horizon] = times
        times = self._times[entering, horizon]
        return min(times.get(node, horizon + 60) for node in spot.nodes)


def _merged(shapes: Iterable[BaseGeometry | None]) -> BaseGeometry:
    return shapely.union_all([shapely.Polygon(), *shapes]) or shapely.Polygon()
