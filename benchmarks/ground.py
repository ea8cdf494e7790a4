"""A railway drawn in metres, and the truth on it: a train is in the cell of its nearest mast.

This shares no geometry with the reconstruction, which it is there to measure. No Django.
"""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import Proj

from sectors.plan.content import CallArea, Content, PlannedCell, PlannedTrack

LAC = 1
MAST_SPACING, MAST_RANGE = 4000, 2500  # metres


class Report(NamedTuple):
    """A position from a location feed. The fields are columns of `Fix`."""

    train_number: str
    at: datetime
    lat: float | None = None
    lon: float | None = None
    speed: int | None = None
    accuracy: int | None = None
    track: str = ""
    lac: int | None = None
    ci: int | None = None


class StagedCall(NamedTuple):
    area: str
    start: datetime
    end: datetime


class Track(NamedTuple):
    ref: str
    line: shapely.LineString
    speed: int | None  # km/h


@dataclass
class Ground:
    """Masts are known by their index. The cell of mast 0 has the CI 1."""

    lat: float
    lon: float
    tracks: list[Track] = field(default_factory=list)
    masts: list[tuple[float, float]] = field(default_factory=list)
    areas: dict[str, list[int]] = field(default_factory=dict)

    @cached_property
    def _projection(self) -> Proj:
        return Proj(proj="tmerc", lat_0=self.lat, lon_0=self.lon, ellps="WGS84")

    def metres(self, lat: Any, lon: Any) -> Any:
        return self._projection(lon, lat)

    def degrees(self, x: float, y: float) -> tuple[float, float]:
        """Latitude and longitude."""
        lon, lat = self._projection(x, y, inverse=True)
        return round(lat, 7), round(lon, 7)

    def cover(self, line: shapely.LineString) -> None:
        """Puts a mast every 4 km along the line, except where an earlier one stands close by."""
        count = int(np.ceil(line.length / MAST_SPACING))
        for along in (np.arange(count) + 0.5) * MAST_SPACING:
            spot = line.interpolate(along).coords[0]
            if not self.masts or self._distances([spot]).min() > MAST_SPACING / 10:
                self.masts.append((spot[0], spot[1]))

    def add_area(self, masts: list[int]) -> str:
        number = str(10_000 + len(self.areas))
        self.areas[number] = sorted(masts)
        return number

    def nearest_masts(self, spot: Any, count: int) -> list[int]:
        return self._distances([spot])[0].argsort()[:count].tolist()

    def depth(self, area: str, spots: Any) -> Any:
        """For each spot, about how many metres it lies inside the area; negative is outside."""
        distances, own = self._distances(spots), self.areas[area]
        others = np.delete(distances, own, axis=1).min(axis=1, initial=np.inf)
        return (others - distances[:, own].min(axis=1)) / 2

    def content(self, *, tracks: bool = True, speeds: bool = True) -> Content:
        cells = {
            n: PlannedCell(n, "", LAC, n, f"Mast {n}", *self.degrees(*mast), MAST_RANGE)
            for n, mast in enumerate(self.masts, 1)
        }
        planned = {
            n: PlannedTrack(n, ref, ref, self._geojson(line), speed if speeds else None)
            for n, (ref, line, speed) in enumerate(self.tracks if tracks else [], 1)
        }
        areas = {
            n: CallArea(n, number, f"Area {number}", ["299"], False, [mast + 1 for mast in masts])
            for n, (number, masts) in enumerate(self.areas.items(), 1)
        }
        return Content(cells=cells, tracks=planned, areas=areas)

    def _distances(self, spots: Any) -> Any:
        return np.linalg.norm(np.array(spots)[:, None] - np.array(self.masts), axis=2)

    def _geojson(self, line: shapely.LineString) -> dict[str, Any]:
        places = [self.degrees(x, y) for x, y in line.coords]
        return {"type": "LineString", "coordinates": [[lon, lat] for lat, lon in places]}
