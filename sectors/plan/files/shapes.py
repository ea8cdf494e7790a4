"""Geometry as a column of a table, in words, and as RFC 7946 wants it."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from sectors.plan.content import Geometry
from sectors.plan.geometry import POLYGONS, positions, well_formed
from tabular import values

# Collections never reach GEOS, which reads them by unbounded recursion.
_WKT = re.compile(r"(?:SRID=([0-9]+);\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON).*)", re.I | re.S)


def parser(*kinds: str) -> Callable[[Any], Geometry]:
    """Parses WKT or GeoJSON. The result has a "crs", which `coordinates.locate` removes."""

    def parse(value: Any) -> Geometry:
        if not isinstance(value, dict):
            value = _from_wkt(values.text(value))
        match value:
            case {"type": "MultiPoint", "coordinates": [only]}:
                value = value | {"type": "Point", "coordinates": only}
        return well_formed(value, kinds) | {"crs": value.get("crs")}

    return parse


def _from_wkt(text: str) -> Geometry:
    if not (match := _WKT.fullmatch(text)):
        raise ValueError("This is not a point, line or polygon in WKT, like POINT (5.11 52.09).")
    try:
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(match[2])
            if shape.is_empty:
                raise ValueError("This geometry is empty.")
            return dict(shapely.geometry.mapping(shape)) | {"crs": match[1]}
    except (shapely.errors.ShapelyError, IndexError) as error:
        raise ValueError(f"This WKT cannot be read: {str(error).strip()[:120]}.") from None


def to_wkt(geometry: Geometry) -> str:
    """Writes WKT with every digit, so that it reads back the same."""

    def text(part: Any) -> str:
        if isinstance(part[0], list):
            return f"({', '.join(map(text, part))})"
        return f"{part[0]!r} {part[1]!r}"

    return f"{geometry['type'].upper()} {text(geometry['coordinates'])}"


def oriented(geometry: Geometry) -> Geometry:
    """Outer rings run anticlockwise and holes clockwise (RFC 7946, 3.1.6)."""
    if geometry["type"] not in POLYGONS:
        return geometry
    single = geometry["type"] == "Polygon"
    polygons = [
        [_turned(ring, -1 if index else 1) for index, ring in enumerate(rings)]
        for rings in ([geometry["coordinates"]] if single else geometry["coordinates"])
    ]
    return {"type": geometry["type"], "coordinates": polygons[0] if single else polygons}


def _turned(ring: list[Any], sign: int) -> list[Any]:
    area = math.fsum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise(ring))
    return ring[::-1] if area * sign < 0 else ring


def in_words(geometry: Geometry) -> str:
    points = positions(geometry)
    kind = "area" if geometry["type"] in POLYGONS else "line"
    return f"{kind} of {len(points):,} points from {points[0][1]:.5f}, {points[0][0]:.5f}"
