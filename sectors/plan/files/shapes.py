"""Geometry as a column of a table, in words, and as RFC 7946 wants it."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from sectors.plan.content import Geometry
from sectors.plan.files import geojson
from sectors.plan.geometry import POLYGONS, positions, well_formed
from tabular import Refused, values

# Collections never reach GEOS, which reads them by unbounded recursion.
_WKT = re.compile(r"(?:SRID=([0-9]+);\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON).*)", re.I | re.S)
_STUB = re.compile(r"GEOMETRYCOLLECTION EMPTY|LINESTRING ?\([-0-9. ]+\)", re.I)


def parser(*kinds: str) -> Callable[[Any], Geometry]:
    """Parses WKT or GeoJSON. The result has a "crs", which `coordinates.locate` removes.

    An empty geometry, or a line of no length, gives an empty dict.
    """

    def parse(value: Any) -> Geometry:
        if not isinstance(value, dict):
            text = values.text(value)
            value = _from_json(text) if text.startswith("{") else _from_wkt(text)
        match value:
            case {"type": "MultiPoint", "coordinates": [only]}:
                value = value | {"type": "Point", "coordinates": only}
            case {"type": "MultiLineString", "coordinates": [*parts]}:
                value = value | {"coordinates": [part for part in parts if not _is_stub(part)]}
        match value:
            case {"coordinates": [] | [[]]} | {"geometries": []}:
                return {}
            case {"type": "LineString", "coordinates": line} if _is_stub(line):
                return {}
        return well_formed(value, kinds) | {"crs": value.get("crs")}

    return parse


def _is_stub(line: Any) -> bool:
    """Whether a line has no length. What is not a line at all is left to be reported."""
    return isinstance(line, list | tuple) and all(
        isinstance(point, list | tuple) and point[:2] == line[0][:2] for point in line
    )


def _from_json(text: str) -> Any:
    try:
        (feature,) = geojson.records(text)
        return feature.get("geometry") or {"coordinates": []}
    except (Refused, ValueError):
        raise ValueError("This is not one geometry in GeoJSON.") from None


def _from_wkt(text: str) -> Geometry:
    if _STUB.fullmatch(text):
        return {"coordinates": []}
    if not (match := _WKT.fullmatch(text)):
        raise ValueError("This is not a point, line or polygon in WKT, like POINT (5.11 52.09).")
    try:
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(match[2])
            if shape.is_empty:
                return {"coordinates": []}
            return dict(shapely.geometry.mapping(shape)) | {"crs": match[1]}
    except (shapely.errors.ShapelyError, IndexError) as error:
        raise ValueError(f"This WKT cannot be read: {str(error).strip()[:120]}.") from None


def union(one: Geometry, other: Geometry) -> Geometry:
    """The ground of two polygons together. Raises ValueError."""
    parts = [shapely.geometry.shape(geometry) for geometry in (one, other)]
    if not all(part.is_valid for part in parts):
        raise ValueError("An outline of this name crosses itself, so the two cannot be joined.")
    return well_formed(shapely.geometry.mapping(shapely.union_all(parts)), POLYGONS)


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
