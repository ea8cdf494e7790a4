"""The demo's routes, along which trains run."""

from dataclasses import dataclass
from functools import cache
from math import atan2, degrees
from typing import Any, NamedTuple

import shapely
from shapely.ops import substring

from acknowledgement_centre.simulator.railway import demo_layout
from acknowledgement_centre.simulator.railway.borderland import demo
from sectors.plan.atlas import Atlas


class Spot(NamedTuple):
    lat: float
    lon: float
    heading: float  # degrees from north, towards the route's end
    track: str  # its ref
    speed: int  # the line speed, in km/h


class _Leg(NamedTuple):
    ref: str
    speed: int
    line: Any  # a LineString, in metres


@dataclass(frozen=True, slots=True)
class Route:
    name: str
    _legs: tuple[_Leg, ...]
    _atlas: Atlas

    @property
    def tracks(self) -> list[str]:
        """Refs in running order. At a junction, a route uses only part of a track."""
        return [leg.ref for leg in self._legs]

    @property
    def length(self) -> float:
        """In metres."""
        return sum(leg.line.length for leg in self._legs)

    def at(self, metres: float) -> Spot:
        """The place at a distance along the route, limited to the route's two ends."""
        for leg in self._legs:
            if metres <= leg.line.length or leg is self._legs[-1]:
                break
            metres -= leg.line.length
        metres = min(max(metres, 0), leg.line.length)
        behind, here, ahead = (leg.line.interpolate(max(0, metres + d)) for d in (-5, 0, 5))
        lon, lat = self._atlas.to_geojson(here)["coordinates"]
        heading = degrees(atan2(ahead.x - behind.x, ahead.y - behind.y)) % 360
        return Spot(lat, lon, heading, leg.ref, leg.speed)


@cache
def routes() -> dict[str, Route]:
    """The demo's routes, by name."""
    atlas = Atlas(demo())
    legs = {
        track.ref: _Leg(track.ref, track.speed or 0, atlas.tracks.shapes[key])
        for key, track in atlas.content.tracks.items()
    }

    def until(ref: str, following: str) -> _Leg:
        line = legs[ref].line
        points = line.project(shapely.Point(legs[following].line.coords[0]))
        return legs[ref]._replace(line=substring(line, 0, points))

    return {
        name: Route(name, (*map(until, refs, refs[1:]), legs[refs[-1]]), atlas)
        for name, refs in demo_layout.ROUTES.items()
    }
