"""Checks GeoJSON geometry (RFC 7946, 3.1) before it is stored. No Django.

Only the form is checked. A polygon that crosses itself is accepted: the plan check reports it.
"""

from collections.abc import Collection
from typing import Any

MAX_VERTICES = 100_000
LINES = ("LineString", "MultiLineString")
POLYGONS = ("Polygon", "MultiPolygon")

_DEPTHS = {
    "Point": 0,
    "MultiPoint": 1,
    "LineString": 1,
    "MultiLineString": 2,
    "Polygon": 2,
    "MultiPolygon": 3,
}


def clean_geometry(value: Any, kinds: Collection[str]) -> dict[str, Any]:
    """A geometry of one of the GeoJSON types `kinds`, in WGS 84, without heights and with its
    rings closed. Raises ValueError with a sentence for the user."""
    geometry = well_formed(value, kinds)
    for lon, lat in positions(geometry):
        if abs(lon) > 180 or abs(lat) > 90:
            raise ValueError(
                f"{lon:.10g}, {lat:.10g} is not a longitude and a latitude in degrees (WGS 84)."
            )
    return geometry


def well_formed(value: Any, kinds: Collection[str]) -> dict[str, Any]:
    """As `clean_geometry`, in any coordinate system."""
    wanted = " or ".join(kinds)
    kind = value.get("type") if isinstance(value, dict) else None
    if not isinstance(kind, str) or kind not in (*_DEPTHS, "GeometryCollection"):
        raise ValueError(f"This is not a GeoJSON geometry. Give a {wanted}.")
    if kind not in kinds:
        raise ValueError(f"This is a {kind}, where a {wanted} belongs.")
    room = [MAX_VERTICES]
    return {"type": kind, "coordinates": _part(value.get("coordinates"), kind, _DEPTHS[kind], room)}


def positions(geometry: dict[str, Any]) -> list[list[float]]:
    """Returns the geometry's own position lists, so that changing one changes the geometry."""
    found = [geometry["coordinates"]]
    for _ in range(_DEPTHS[geometry["type"]]):
        found = [inner for outer in found for inner in outer]
    return found


def _part(value: Any, kind: str, depth: int, room: list[int]) -> list[Any]:
    if not isinstance(value, list | tuple) or not value:
        raise ValueError(f"The coordinates are missing, or not nested as those of a {kind}.")
    if depth == 0:
        return _position(value)
    if depth == 1:
        room[0] -= len(value)
        if room[0] < 0:
            raise ValueError(f"A geometry has at most {MAX_VERTICES:,} points. Simplify it.")
    parts = [_part(part, kind, depth - 1, room) for part in value]
    if depth == 1 and kind in LINES and len(parts) < 2:
        raise ValueError("A line needs at least two points.")
    if depth == 1 and kind in POLYGONS:
        if parts[0] != parts[-1]:
            parts.append(list(parts[0]))
        if len(parts) < 4:
            raise ValueError("A polygon needs at least three corners.")
    return parts


def _position(value: list[Any] | tuple[Any, ...]) -> list[float]:
    pair = value[:2]
    numbers = [float(n) for n in pair if _is_number(n)]
    if len(numbers) < 2:
        raise ValueError("A position needs two finite numbers: longitude, then latitude.")
    return numbers


def _is_number(value: Any) -> bool:
    """NaN fails the comparison too."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15
