"""A drawing board in metres, east and north of an origin."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from pyproj import Proj

from sectors.plan.content import Geometry


class Board:
    def __init__(self, lat: float, lon: float) -> None:
        self._projection = Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")

    def degrees(self, points: Any) -> Any:
        """Rows of longitude and latitude."""
        x, y = np.asarray(points, dtype=float).T
        return np.column_stack(self._projection(x, y, inverse=True)).round(6)

    def geojson(self, shapes: Sequence[Any]) -> list[Geometry]:
        texts: Any = shapely.to_geojson(shapely.transform(np.array(shapes), self.degrees))
        return list(json.loads(f"[{','.join(texts)}]"))


def spline(points: Any, steps: int) -> Any:
    """A smooth curve through the points, with `steps` segments from each to the next."""
    knots = np.asarray(points, dtype=float)
    chords = np.diff(knots, axis=0)
    lengths = np.hypot(*chords.T)[:, None]
    ways = chords / lengths
    tangents = np.vstack([ways[:1], (ways[:-1] + ways[1:]) / 2, ways[-1:]])
    t = np.linspace(0, 1, steps, endpoint=False)[:, None, None]
    curve = (
        knots[:-1]
        + chords * t * t * (3 - 2 * t)
        + lengths * t * (1 - t) * ((1 - t) * tangents[:-1] - t * tangents[1:])
    )
    return np.vstack([curve.transpose(1, 0, 2).reshape(-1, 2), knots[-1:]])


def cells_reaching(grounds: Sequence[Any], masts: Any, ranges: Any) -> list[list[int]]:
    """For each ground, the cells whose estimated coverage touches it. Ids count from 1."""
    discs = shapely.buffer(shapely.points(masts), ranges, quad_segs=8)
    found: list[list[int]] = [[] for _ in grounds]
    for ground, cell in shapely.STRtree(discs).query(grounds, predicate="intersects").T.tolist():
        found[ground].append(cell + 1)
    return [sorted(cells) for cells in found]
