"""A plan's geometry in metres, with spatial indexes. No Django.

Lengths are true at the plan's centre, and within 0.5% up to 1,000 km from it.
"""

import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from statistics import median
from typing import Any

import numpy as np
import shapely
from pyproj import Proj
from shapely.geometry.base import BaseGeometry

from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.plan.content import Content, Geometry, PlannedCell

DEFAULT_RANGE = 4000  # metres, for a cell that states none
BEAM_WIDTH = 120  # degrees, for a cell with an azimuth
_RIM = 32  # corners of an estimated footprint


class Layer:
    """Shapes by id."""

    def __init__(self, shapes: Mapping[int, BaseGeometry]) -> None:
        self.shapes = dict(shapes)
        self.ids = np.array(list(shapes), dtype=np.int64)
        self.tree = shapely.STRtree(list(shapes.values()))

    def near(self, shape: BaseGeometry, metres: float = 0) -> list[int]:
        found = self.tree.query(shape, predicate="dwithin", distance=metres)
        return sorted(self.ids[found].tolist())


class Atlas:
    def __init__(self, content: Content, braking: Braking = USUAL_BRAKING) -> None:
        self.content, self.braking = content, braking
        lon, lat = _centre(content)
        self._projection = Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84")

    def point(self, lat: float, lon: float) -> shapely.Point:
        return shapely.Point(self.xy(lat, lon))

    def points(self, places: Sequence[tuple[float, float]]) -> Any:
        """`point` for each latitude and longitude."""
        return shapely.points(self._project(np.array(places, dtype=float)[:, ::-1]))

    def xy(self, lat: float, lon: float) -> tuple[float, float]:
        x, y = self._projection(lon, lat)
        return x, y

    def place(self, x: float, y: float) -> tuple[float, float]:
        """Converts a point to latitude and longitude."""
        lon, lat = self._projection(x, y, inverse=True)
        return round(lat, 6), round(lon, 6)

    def to_metres(self, geometry: Geometry) -> BaseGeometry:
        return shapely.transform(shapely.from_geojson(json.dumps(geometry)), self._project)

    def to_geojson(self, shape: BaseGeometry) -> Geometry:
        """Converts a shape to GeoJSON with six decimals, which is a tenth of a metre."""
        degrees = shapely.transform(shape, self.degrees)
        return dict(json.loads(shapely.to_geojson(degrees)))

    def degrees(self, points: Any) -> Any:
        """Converts rows of x and y to rows of longitude and latitude."""
        return self._project(points, inverse=True).round(6)

    def line_coordinates(self, lines: Any) -> list[list[list[float]]]:
        """The GeoJSON coordinates of many lines, at a fraction of the cost of `to_geojson`."""
        points = self.degrees(shapely.get_coordinates(lines)).tolist()
        ends = np.cumsum(shapely.get_num_coordinates(lines)).tolist()
        return [points[start:end] for start, end in pairwise([0, *ends])]

    @cached_property
    def tracks(self) -> Layer:
        return Layer(self._by_id({t.id: t.geometry for t in self.content.tracks.values()}))

    @cached_property
    def drawn(self) -> dict[int, BaseGeometry]:
        """Sectors that have a geometry, as drawn: it may be invalid, but not unreadable."""
        return self._by_id({s.id: s.geometry for s in self.content.sectors.values() if s.geometry})

    @cached_property
    def cells(self) -> Layer:
        """Each cell's surveyed coverage, or else an estimate.

        A cell with no position is left out.
        """
        cells = self.content.cells.values()
        surveyed = mended(self._by_id({c.id: c.coverage for c in cells if c.coverage}))
        placed = [c for c in cells if c.lat is not None and c.id not in surveyed]
        return Layer(surveyed | self._estimates(placed))

    @cached_property
    def masts(self) -> Any:
        """x and y in the order of `cells.ids`; with no position, the middle of the coverage."""
        cells = [self.content.cells[key] for key in self.cells.shapes]
        sites = np.array([(cell.lon, cell.lat) for cell in cells], dtype=float).reshape(-1, 2)
        masts, unplaced = self._project(sites), np.isnan(sites[:, 0])
        masts[unplaced] = shapely.get_coordinates(
            shapely.centroid(self.cells.tree.geometries[unplaced])
        )
        return masts

    @cached_property
    def sectors(self) -> Layer:
        """The ground of each sector: as drawn, made valid; else all that its cells cover."""
        shapes, footprints = mended(self.drawn), self.cells.shapes
        for sector in self.content.sectors.values():
            covered = [footprints[cell] for cell in sector.cells if cell in footprints]
            if not sector.geometry and covered:
                shapes[sector.id] = shapely.union_all(covered)
        return Layer(shapes)

    def _project(self, points: Any, inverse: bool = False) -> Any:
        return np.column_stack(self._projection(points[:, 0], points[:, 1], inverse=inverse))

    def _by_id(self, geometries: Mapping[int, Geometry]) -> dict[int, BaseGeometry]:
        """Leaves out what is unreadable, empty or not on the earth."""
        texts = np.array([json.dumps(geometry) for geometry in geometries.values()], dtype=object)
        shapes = shapely.transform(shapely.from_geojson(texts, on_invalid="ignore"), self._project)
        usable = np.flatnonzero(np.isfinite(shapely.bounds(shapes)).all(axis=1))
        keys = list(geometries)
        return {keys[index]: shapes[index] for index in usable}

    def _estimates(self, cells: list[PlannedCell]) -> dict[int, BaseGeometry]:
        """A disc of the cell's range, or a wedge of it about the azimuth."""
        if not cells:
            return {}
        sites = self._project(np.array([(cell.lon, cell.lat) for cell in cells]))
        ranges = np.array([cell.range or DEFAULT_RANGE for cell in cells])
        azimuths = np.array([cell.azimuth for cell in cells], dtype=float)[:, None]
        all_round = np.isnan(azimuths)
        wedge = azimuths + np.linspace(-BEAM_WIDTH / 2, BEAM_WIDTH / 2, _RIM - 1)
        circle = np.linspace(0, 360, _RIM, endpoint=False)
        bearings = np.radians(np.where(all_round, circle, np.column_stack([azimuths, wedge])))
        reach = np.repeat(ranges[:, None], _RIM, axis=1)
        reach[~all_round[:, 0], 0] = 0  # a wedge starts at the mast
        rims = np.stack([np.sin(bearings) * reach, np.cos(bearings) * reach], axis=-1)
        shapes: Any = shapely.polygons(rims + sites[:, None, :])
        return dict(zip((cell.id for cell in cells), shapes, strict=True))


def mended(shapes: Mapping[int, BaseGeometry]) -> dict[int, BaseGeometry]:
    """Repairs invalid shapes, and leaves out those of which nothing remains."""
    valid = {
        key: s if s.is_valid else shapely.make_valid(s, method="structure", keep_collapsed=False)
        for key, s in shapes.items()
    }
    return {key: shape for key, shape in valid.items() if not shape.is_empty}


def _centre(content: Content) -> tuple[float, float]:
    """Returns the median position, which ignores a stray row, rounded to ignore small edits."""
    places: list[Any] = [(c.lon, c.lat) for c in content.cells.values() if c.lat is not None]
    if not places:
        shapes = [t.geometry for t in content.tracks.values()]
        shapes += [s.geometry for s in content.sectors.values() if s.geometry]
        places = [p for shape in shapes if (p := _first_position(shape.get("coordinates")))]
        places = [p for p in places if len(p) > 1 and abs(p[1]) <= 90] or [(0, 0)]
    return round(median(p[0] for p in places), 1), round(median(p[1] for p in places), 1)


def _first_position(coordinates: Any) -> Any:
    while coordinates and isinstance(coordinates[0], list | tuple):
        coordinates = coordinates[0]
    return coordinates
