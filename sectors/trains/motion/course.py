"""One train's reports, and what follows from them for any zone and time."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from sectors.trains.motion import limits, spans
from sectors.trains.motion.legs import Leg, chances
from sectors.trains.motion.readings import Anchor, can_run, readings
from sectors.trains.motion.spans import Span
from sectors.trains.motion.spots import Ground, Report
from sectors.trains.motion.zones import Zone

_SAME_PLACE = 300.0  # metres; vaguer reports than this prove no stand


class Stay(NamedTuple):
    """A train's time in a zone, within the stretch that was asked for."""

    certain: list[Span]
    possible: list[Span]
    known: bool  # the reports bear on the whole stretch, so outside `possible` it was outside
    contested: bool = False  # the reports of that time contradict each other


class Course:
    def __init__(self, ground: Ground, reports: Sequence[Report]) -> None:
        self.readings = readings(ground, reports)

    @property
    def anchors(self) -> list[Anchor]:
        """Those of the best supported reading."""
        return self.readings[0].anchors if self.readings else []

    def around(self, first: float, last: float) -> list[Anchor]:
        """The anchors within the stretch, and the one on either side of it."""
        before = [anchor for anchor in self.anchors if anchor.since <= first][-1:]
        within = [anchor for anchor in self.anchors if first < anchor.since < last]
        return before + within + [a for a in self.anchors if a.since >= last > first][:1]

    def stay(self, zone: Zone, first: float, last: float) -> Stay:
        """It is certain only where every reading agrees, and possible where any allows it."""
        if not self.readings:
            return Stay([], [], known=False)
        certain, possible, known, contested = _stay(self.anchors, zone, first, last)
        for rival in self.readings[1:]:
            for span in spans.common(rival.spans, [(first, last)]):
                other = _stay(rival.anchors, zone, *span)
                agreed = spans.without(certain, [span]) + spans.common(certain, other.certain)
                widened = spans.union(possible + other.possible)
                contested |= (certain, possible) != (spans.union(agreed), widened)
                certain, possible = spans.union(agreed), widened
        return Stay(certain, possible, known, contested)


def _stay(anchors: list[Anchor], zone: Zone, first: float, last: float) -> Stay:
    certain = [(a.since, a.since) for a in anchors if zone.serves(a.spot)]
    possible, known = list(certain), []
    for leg in _legs(anchors, zone, first, last):
        found = chances(leg, zone)
        possible += found.inside
        certain += spans.without(found.inside, found.outside)
        known += [(leg.since, leg.until)] * found.known
    asked = [(first, last)]
    whole = spans.common(known, asked) == asked
    return Stay(spans.common(certain, asked), spans.common(possible + certain, asked), whole)


def _legs(anchors: list[Anchor], zone: Zone, first: float, last: float) -> Iterator[Leg]:
    """Those that bear on the stretch. A train that has aged out has none."""
    moved = any(anchor.spot.apart(anchors[0].spot) for anchor in anchors)
    # A feed that fills its silences with old places does not date its new ones exactly either.
    pauses = [(a.until - a.since) / (a.count - 1) for a in anchors if a.count > 1 and a.speed != 0]
    slack = limits.CLOCK_ERROR + min(max(pauses, default=0), limits.LONGEST_LAG) * moved
    for a, b in pairwise([None, *anchors, None]):
        if (a.since if a else -inf) <= last and (b.since if b else inf) >= first:
            legs = (leg._replace(slack=slack) for leg in _from_one_to_the_next(a, b, zone, moved))
            yield from (leg for leg in legs if leg.since <= last and leg.until >= first)


def _from_one_to_the_next(
    a: Anchor | None, b: Anchor | None, zone: Zone, moved: bool
) -> Iterator[Leg]:
    silence = b.since - a.until if a and b else inf
    if a and b and (silence <= limits.NO_REVERSAL or _stood(a, b)):
        # Whether it stood or its feed did, it was between the two places throughout.
        yield Leg(a.since, b.since, a.spot, b.spot, steady=True)
        return
    if a:
        left = a.since
        if a.until > a.since and _repeats_are_a_stand(a, b, moved):
            left = a.until
            yield Leg(a.since, left, a.spot, a.spot, steady=True)
        there = zone.may_hold(a.spot)
        if b and silence <= (limits.LONGEST_STAND if there else 2 * limits.FOLLOWED):
            yield Leg(left, b.since, a.spot, b.spot)
            return
        lately = a.until if a.speed else left  # a feed that says it is moving keeps it alive
        until = a.until + limits.LINGERS if there else lately + limits.FOLLOWED
        yield Leg(left, until, a.spot, None)
    if b:
        back = limits.LINGERS_BACK if zone.may_hold(b.spot) else limits.FOLLOWED_BACK
        if (b.speed or 0) >= limits.UNDER_WAY:
            back = limits.FOLLOWED
        yield Leg(b.since - back, b.since, None, b.spot)


def _stood(a: Anchor, b: Anchor) -> bool:
    exact = a.spot.radius + b.spot.radius <= _SAME_PLACE and not a.spot.apart(b.spot)
    return exact and b.since - a.until <= limits.STAND


def _repeats_are_a_stand(a: Anchor, b: Anchor | None, moved: bool) -> bool:
    """With no speed reported, a train that had been moving may have a feed that froze."""
    if b and not can_run(a.spot, b.spot, b.since - a.until):
        return False
    return a.speed == 0 or (a.speed is None and not moved)
