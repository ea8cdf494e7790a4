"""Turns a report into the region that it stands for."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import hypot, isfinite
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from sectors.plan.atlas import Atlas, Layer
from sectors.trains.motion import limits
from sectors.trains.motion.network import Network


class Report(NamedTuple):
    at: float
    lat: float | None = None
    lon: float | None = None
    accuracy: float | None = None
    speed: float | None = None  # km/h
    track: str = ""
    balise: str = ""
    lac: int | None = None
    ci: int | None = None

    @property
    def has_coordinates(self) -> bool:
        """A receiver with no fix says 0,0."""
        return self.lat is not None and self.lon is not None and bool(self.lat or self.lon)


@dataclass(eq=False)
class Spot:
    """Within `radius` of x and y, and on `extent` if it has one. An infinite radius is a cell
    that the plan cannot place."""

    ground: "Ground"
    x: float
    y: float
    radius: float
    cell: str = ""  # the label of the serving cell, if one was reported
    track: int | None = None
    extent: BaseGeometry | None = None  # a track, or a cell's coverage

    @property
    def placed(self) -> bool:
        return isfinite(self.radius)

    @property
    def precise(self) -> bool:
        return self.placed and self.extent is None

    @cached_property
    def shape(self) -> BaseGeometry:
        return self.extent or shapely.Point(self.x, self.y)

    @property
    def blur(self) -> float:
        """How far from `shape` the train may be."""
        return self.radius if self.precise else 0.0

    @cached_property
    def nodes(self) -> list[int]:
        """Empty if it is on no track of the plan."""
        if not (network := self.ground.network) or not self.placed:
            return []
        if self.extent is None:
            named = self.track and network.near(self.x, self.y, self.radius, self.track)
            return named or network.near(self.x, self.y, self.radius)
        if self.track is None:
            return network.widened(network.within(self.extent))
        along = network.along(self.track)
        return network.widened(set(along) & set(network.within(self.extent.buffer(10))) or along)

    def apart(self, other: "Spot") -> float:
        """The least that a train must run from one to the other."""
        return max(0.0, hypot(self.x - other.x, self.y - other.y) - self.radius - other.radius)


class Ground:
    """A plan, as far as it places reports."""

    def __init__(self, atlas: Atlas) -> None:
        self.atlas, content = atlas, atlas.content
        self.tracks = {content.tracks[key].ref: key for key in atlas.tracks.shapes}
        self.balises = {balise.ref: balise for balise in content.balises.values()}
        alike = defaultdict(list)
        for cell in content.cells.values():
            alike[cell.lac, cell.ci].append(cell)
        # Ours is meant; failing that, the only network's that has such a cell.
        meant = {name: [c for c in cs if not c.network] or cs for name, cs in alike.items()}
        self.cells = {name: cells[0] for name, cells in meant.items() if len(cells) == 1}
        self.labels = {cell.label for cell in content.cells.values()}
        self._vague = lru_cache(maxsize=20_000)(self._without_coordinates)

    @cached_property
    def network(self) -> Network | None:
        lines = self.atlas.tracks.shapes.values()
        return Network(self.atlas) if any(line.length for line in lines) else None

    @cached_property
    def _balise_layer(self) -> Layer:
        return Layer({b.id: self.atlas.point(b.lat, b.lon) for b in self.balises.values()})

    def balises_in(self, shape: BaseGeometry) -> list[str]:
        return [self.atlas.content.balises[key].ref for key in self._balise_layer.near(shape)]

    def spots(self, report: Report) -> list[Spot]:
        """None if the report tells no place, and two if its coordinates contradict its cell."""
        lat, lon, accuracy = report.lat, report.lon, report.accuracy
        track = self.tracks.get(report.track)
        if (balise := self.balises.get(report.balise)) and not report.has_coordinates:
            lat, lon, accuracy, track = balise.lat, balise.lon, None, balise.track
        elif not report.has_coordinates:
            return list(filter(None, [self._vague(track, report.lac, report.ci)]))
        x, y = self.atlas.xy(lat or 0, lon or 0)
        if not isfinite(x + y):
            return []
        radius = limits.ACCURACY_MARGIN * (accuracy or limits.DEFAULT_ACCURACY)
        served = self._vague(None, report.lac, report.ci)
        spot = Spot(self, x, y, radius, served.cell if served else "", track)
        if served and spot.apart(served) > limits.BEYOND_CELL:
            return [Spot(self, x, y, radius, "", track), served]
        return [spot]

    def _without_coordinates(
        self, track: int | None, lac: int | None, ci: int | None
    ) -> Spot | None:
        label, coverage = "", None
        if lac is not None and ci is not None and (lac or ci):  # 0-0 is no cell
            cell = self.cells.get((lac, ci))
            label = cell.label if cell else f"{lac}-{ci}"
            coverage = self.atlas.cells.shapes.get(cell.id) if cell else None
        extent = coverage
        if track is not None:
            line = self.atlas.tracks.shapes[track]
            extent = (coverage and line.intersection(coverage)) or line
        if extent is None:
            return Spot(self, 0.0, 0.0, float("inf"), label) if label else None
        centre = extent.envelope.centroid
        radius = float(shapely.hausdorff_distance(centre, extent))
        return Spot(self, centre.x, centre.y, radius, label, track, extent)
