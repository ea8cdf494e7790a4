"""Where a train was during a call, by its positions alone. No Django."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import cached_property
from math import hypot, inf
from typing import Protocol

import shapely
from shapely.geometry.base import BaseGeometry

from acknowledgement_centre.calls.reconstruction.facts import Position, Window
from acknowledgement_centre.calls.reconstruction.presence import Presence
from sectors.trains.motion import Course, Stay, Zone
from sectors.trains.motion.readings import Anchor

EDGE = 2000  # metres beyond the coverage of the area's cells
APPROACH = 10_000  # metres from which a train that runs towards the area is listed
_CLOSING = 100  # metres; less is the noise of a standing train
_HANDOVER = 120.0  # seconds between the last report under one number and the first under the next


class Terrain(Protocol):
    @property
    def zone(self) -> Zone: ...

    @property
    def sector_zones(self) -> Mapping[int, Zone]: ...

    @property
    def coverage(self) -> BaseGeometry: ...


class Whereabouts:
    def __init__(self, positions: Sequence[Position], terrain: Terrain, window: Window) -> None:
        self.terrain, self.window = terrain, window
        self.course = Course(terrain.zone.ground, [position.report for position in positions])
        self._span = window.first.timestamp(), window.last.timestamp()

    @cached_property
    def stay(self) -> Stay:
        return self.course.stay(self.terrain.zone, *self._span)

    @cached_property
    def presence(self) -> Presence:
        window, stay = self.window, self.stay
        if not stay.possible:
            return Presence.OUTSIDE if stay.known and window.trusted else Presence.UNKNOWN
        # Wherever within its uncertainty the call lay, such a stay overlaps it.
        begun, going = window.start.last.timestamp(), window.end.first.timestamp()
        if window.trusted and any(a <= going and b >= begun for a, b in stay.certain):
            return Presence.INSIDE
        return Presence.PERHAPS

    def in_sector(self, identity: int, first: datetime, last: datetime) -> Stay:
        if zone := self.terrain.sector_zones.get(identity):
            return self.course.stay(zone, first.timestamp(), last.timestamp())
        return Stay([], [], known=self.placed and self.stay.known)

    def in_area(self, first: datetime, last: datetime) -> Stay:
        return self.course.stay(self.terrain.zone, first.timestamp(), last.timestamp())

    @cached_property
    def anchors(self) -> list[Anchor]:
        """The places reported during the call, and the one on either side of it."""
        return self.course.around(*self._span)

    @property
    def placed(self) -> bool:
        return any(anchor.spot.placed for anchor in self.anchors)

    @cached_property
    def latest(self) -> Anchor | None:
        """The last place reported before the call ended; failing that, the first."""
        placed = [anchor for anchor in self.anchors if anchor.spot.placed]
        before = [anchor for anchor in placed if anchor.since <= self._span[1]]
        return before[-1] if before else next(iter(placed), None)

    @property
    def stopped_outside(self) -> bool:
        """No report on either side of the call is in the area, or says that it was moving."""
        zone = self.terrain.zone
        return not any(a.speed or zone.may_hold(a.spot) for a in self.anchors)

    @cached_property
    def metres_outside(self) -> float:
        """From the area's coverage, at its nearest report around the call."""
        first, last = self._span[0] - _HANDOVER, self._span[1] + _HANDOVER
        close = [a for a in self.anchors if a.until >= first and a.since <= last] or self.anchors
        return min((self._from_area(anchor) for anchor in close), default=inf)

    @property
    def approaching(self) -> bool:
        if not (latest := self.latest) or (metres := self._from_area(latest)) > APPROACH:
            return False
        earlier = [a for a in self.course.anchors if a.since < latest.since]
        moved = next((a for a in reversed(earlier) if a.spot.apart(latest.spot)), None)
        return bool(moved and self._from_area(moved) > metres + _CLOSING)

    @property
    def served_elsewhere(self) -> bool:
        """Each report around the call names a serving cell, and none is the area's."""
        return all(self.terrain.zone.serves(anchor.spot) is False for anchor in self.anchors)

    def metres_from(self, caller: "Whereabouts | None") -> float | None:
        """As the crow flies. From the area, if the caller is not located."""
        if not (own := self.latest):
            return None
        if caller and (other := caller.latest):
            return hypot(own.spot.x - other.spot.x, own.spot.y - other.spot.y)
        return None if (metres := self._from_area(own)) == inf else metres

    def age(self) -> timedelta | None:
        """Of its last news when the call started, if there was none during the call."""
        start = self.window.start.at.timestamp()
        before = [anchor for anchor in self.anchors if anchor.since <= self._span[1]]
        if not before or before[-1].until >= self._span[0]:
            return None
        return timedelta(seconds=start - before[-1].until)

    @property
    def frozen(self) -> bool:
        return any(a.since < self._span[0] <= a.until and a.speed != 0 for a in self.anchors)

    def entered_at(self) -> datetime | None:
        """The first report after the call that shows it in the area."""
        zone = self.terrain.zone
        for anchor in self.course.anchors:
            spot = anchor.spot
            inside = zone.serves(spot) or (spot.placed and zone.metres_to_leave(spot))
            if anchor.since > self._span[1] and inside:
                return datetime.fromtimestamp(anchor.since, UTC)
        return None

    def becomes(self, other: "Whereabouts") -> bool:
        """Whether its reports end where and when the other's begin, as when a number changes."""
        if not (self.course.anchors and other.course.anchors):
            return False
        last, first = self.course.anchors[-1], other.course.anchors[0]
        pause = first.since - last.until
        reach = ((last.speed or 0) / 3.6 + 10) * pause
        return (
            0 <= pause <= _HANDOVER and last.spot.precise and last.spot.apart(first.spot) <= reach
        )

    def _from_area(self, anchor: Anchor) -> float:
        if not anchor.spot.placed or self.terrain.coverage.is_empty:
            return inf
        return float(shapely.distance(self.terrain.coverage, anchor.spot.shape))
