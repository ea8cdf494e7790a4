"""Small plans, laid out in metres east and north of 52° N, 5° E."""

from pyproj import Proj

from sectors.plan.checks import check
from sectors.plan.content import CallArea, Content, PlannedCell, PlannedSector, PlannedTrack

_PLANE = Proj(proj="aeqd", lon_0=5, lat_0=52, ellps="WGS84")
_PARTS = {PlannedCell: "cells", PlannedTrack: "tracks", PlannedSector: "sectors", CallArea: "areas"}


def degrees(x, y):
    return list(_PLANE(x, y, inverse=True))


def metres(place):
    return _PLANE(place[1], place[0])


def polygon(*corners):
    return {"type": "Polygon", "coordinates": [[degrees(*c) for c in (*corners, corners[0])]]}


def box(west, east, south=-200, north=200):
    return polygon((west, south), (east, south), (east, north), (west, north))


def cell(key, x=0, y=0, network="", **more):
    lon, lat = degrees(x, y)
    return PlannedCell(key, network, 1, key, "", lat, lon, **more)


def track(key, *points, speed=None):
    line = {"type": "LineString", "coordinates": [degrees(*point) for point in points]}
    return PlannedTrack(key, f"T{key}", "", line, speed)


def sector(key, identity, cells, geometry=None):
    return PlannedSector(key, f"S{key}", identity, geometry, list(cells))


def area(key, cells, group="299", international=False, originating=()):
    return CallArea(key, str(10000 + key), "", [group], international, list(cells), [*originating])


def plan(*rows):
    parts = {part: {} for part in _PARTS.values()}
    for row in rows:
        parts[_PARTS[type(row)]][row.id] = row
    return Content(**parts)


def faults(content, code=None):
    return [f for f in check(content) if (f.code == code if code else f.severity != "note")]
