"""Whether a radio was in the area during the call, by its positions alone. No Django."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from itertools import pairwise

from acknowledgement_centre.calls.reconstruction.facts import Position, Window

FRESH = timedelta(seconds=60)  # so long a last position stands for the present one
UNBROKEN = timedelta(seconds=120)  # the most that thinning alone leaves between two fixes
OLDEST = timedelta(minutes=15)  # as for the eREC node, an older position is no ground


class Presence(StrEnum):
    INSIDE = "inside"
    PERHAPS = "perhaps"  # it was in the area close to the time of the call
    OUTSIDE = "outside"
    UNKNOWN = "unknown"


def presence(positions: Sequence[Position], window: Window) -> Presence:
    first, last = window.start.first, window.end.last
    near = around(positions, first, last)
    if not any(p.inside for p in near):
        known = window.trusted and covers(near, first, last)
        return Presence.OUTSIDE if known else Presence.UNKNOWN
    if not window.trusted:
        return Presence.PERHAPS
    # Wherever within its uncertainty the call lay, such a stay overlaps it.
    for since, until in stays(positions, lambda p: bool(p.inside)):
        if since <= window.end.first and until >= window.start.last:
            return Presence.INSIDE
    latest = near[-1]
    if latest.inside and window.start.last - FRESH <= latest.at <= window.end.first:
        return Presence.INSIDE
    return Presence.PERHAPS


def around(positions: Sequence[Position], first: datetime, last: datetime) -> list[Position]:
    """Those within the stretch, and the one on either side of it."""
    before = [p for p in positions if first - OLDEST <= p.at <= first][-1:]
    within = [p for p in positions if first < p.at < last]
    after = [p for p in positions if last <= p.at <= last + UNBROKEN][:1]
    return before + within + after


def covers(near: Sequence[Position], first: datetime, last: datetime) -> bool:
    """Whether these positions leave no part of the stretch to guesswork."""
    if not near or near[0].at > first or near[-1].at < last - FRESH:
        return False
    return all(_joined(one, other) for one, other in pairwise(near))


def stays(
    positions: Sequence[Position], holds: Callable[[Position], bool]
) -> list[tuple[datetime, datetime]]:
    """From the first to the last position of each unbroken run for which `holds` is true."""
    found: list[tuple[datetime, datetime]] = []
    previous = None
    for position in positions:
        if not holds(position):
            previous = None
            continue
        since = found.pop()[0] if previous and _joined(previous, position) else position.at
        found.append((since, position.at))
        previous = position
    return found


def _joined(one: Position, other: Position) -> bool:
    unmoved = (one.cell, one.sectors) == (other.cell, other.sectors)
    return other.at - one.at <= (OLDEST if unmoved else UNBROKEN)
