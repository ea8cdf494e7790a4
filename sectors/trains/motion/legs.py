"""When, between two places, a train can have been in a zone, and when out of it."""

from math import atan2, degrees, hypot, inf, sqrt
from typing import NamedTuple

import shapely
from shapely import affinity

from sectors.plan.track_graph import STEP
from sectors.trains.motion import spans
from sectors.trains.motion.limits import CLOCK_ERROR, DETOUR, DIRECT, NO_REVERSAL, STAND, TOP_SPEED
from sectors.trains.motion.spans import Span
from sectors.trains.motion.spots import Spot
from sectors.trains.motion.zones import Zone

_LOOP = 1500.0  # metres by which a horseshoe curve may swing out between two reports
_DISC = shapely.Point(0, 0).buffer(1.02, quad_segs=4)  # its sides lie outside the unit circle


class Leg(NamedTuple):
    """The place at one end may be unknown."""

    since: float
    until: float
    start: Spot | None
    end: Spot | None
    steady: bool = False  # the train did not reverse
    slack: float = CLOCK_ERROR  # by which the time at either end may be wrong

    @property
    def spots(self) -> list[Spot]:
        return [spot for spot in (self.start, self.end) if spot]


class Chances(NamedTuple):
    inside: list[Span]
    outside: list[Span]
    known: bool = True  # false if the places say nothing about the zone


def chances(leg: Leg, zone: Zone) -> Chances:
    whole = [(leg.since, leg.until)]
    if (served := _served(leg, zone)) is not None:
        return Chances(whole, []) if served else Chances([], whole)
    if not all(spot.placed for spot in leg.spots):
        return _from_a_placed_end(leg, zone)
    on_tracks = all(spot.nodes for spot in leg.spots) and zone.possible_nodes
    found = (on_tracks and _along_tracks(leg, zone)) or _across_country(leg, zone)
    if leg.start and leg.end and not leg.steady and leg.until - leg.since <= DIRECT:
        found = _with_time_to_turn(found, leg, zone)
    return found._replace(known=zone.complete)


def _with_time_to_turn(found: Chances, leg: Leg, zone: Zone) -> Chances:
    """Off its direct way, a train can have been only where it also had the time to turn back."""
    if not (found.inside and found.outside):
        return found
    direct = chances(leg._replace(steady=True), zone)
    inside, outside = (
        spans.union(kept + [(a, b) for a, b in reached if b - a >= NO_REVERSAL])
        for kept, reached in zip(direct[:2], found[:2], strict=True)
    )
    return Chances(inside, outside)


def _served(leg: Leg, zone: Zone) -> bool | None:
    """Whether the serving cells settle the whole leg, and which way."""
    a, b = leg.start, leg.end
    if not (a and b) or (served := zone.serves(a)) is None or served != zone.serves(b):
        return None
    if a.cell == b.cell:
        return served if leg.steady or (served and leg.until - leg.since <= STAND) else None
    if not served or leg.until - leg.since > NO_REVERSAL:
        return None
    # From one of the zone's cells straight into the next.
    return True if not (a.precise and b.precise) and not a.apart(b) else None


def _from_a_placed_end(leg: Leg, zone: Zone) -> Chances:
    whole = [(leg.since, leg.until)]
    if any(zone.serves(spot) for spot in leg.spots if not spot.placed):
        return Chances(whole, whole)
    start, end = (spot if spot and spot.placed else None for spot in (leg.start, leg.end))
    if start or end:
        return chances(leg._replace(start=start, end=end, steady=False), zone)
    return Chances([], whole, known=False)


def _between(leg: Leg, from_start: float, to_end: float) -> list[Span]:
    since = leg.since + max(0.0, from_start - leg.slack)
    return spans.union([(since, leg.until - max(0.0, to_end - leg.slack))])


def _along_tracks(leg: Leg, zone: Zone) -> Chances | None:
    """None if the tracks of the plan cannot be the whole truth."""
    a, b, length = leg.start, leg.end, leg.until - leg.since + leg.slack
    inside = _between(leg, *(zone.seconds_to_enter(s, length) if s else 0 for s in (a, b)))
    outside = _between(leg, *(zone.seconds_to_leave(s, length) if s else 0 for s in (a, b)))
    if not (a and b):
        return Chances(inside, outside)
    passes = not inside and zone.possible.intersects(shapely.LineString([(a.x, a.y), (b.x, b.y)]))
    if not (passes or (leg.steady and inside and outside)):
        return Chances(inside, outside)
    if not (way := _way(leg, a, b)):
        return None
    inside = [span for node, span in way.items() if node in zone.possible_nodes]
    outside = [span for node, span in way.items() if node not in zone.sure_nodes]
    if zone.serves(a) or zone.serves(b):
        inside += [span for s in (a, b) if zone.serves(s) for n in s.nodes if (span := way.get(n))]
    return Chances(spans.union(inside), spans.union(outside))


def _way(leg: Leg, a: Spot, b: Spot) -> dict[int, Span]:
    """When the train can have been at each node that it can have passed."""
    network = a.ground.network
    assert network
    if a is b:
        return dict.fromkeys(a.nodes, (leg.since, leg.until))
    x, y, straight = network.x, network.y, hypot(a.x - b.x, a.y - b.y)
    lens = straight + a.radius + b.radius + STEP

    def within(node: int, metres: float) -> bool:
        return all(hypot(x[node] - s.x, y[node] - s.y) <= metres for s in (a, b))

    budget = leg.until - leg.since + 2 * leg.slack
    forth = network.spread(a.nodes, budget, lambda node: within(node, 2 * lens + _LOOP))
    back = network.spread(b.nodes, budget, forth.__contains__)
    quickest = min((forth[node] + time for node, time in back.items()), default=inf)
    ends = {*a.nodes, *b.nodes}
    # A train that keeps its direction is never behind its start or beyond its end, unless the
    # track itself leads there.
    return {
        node: (
            max(leg.since, min(leg.until, leg.since + forth[node] - leg.slack)),
            min(leg.until, max(leg.since, leg.until - time + leg.slack)),
        )
        for node, time in back.items()
        if (total := forth[node] + time) <= budget
        and (total <= quickest + 1e-6 or node in ends or within(node, lens))
    }


def _across_country(leg: Leg, zone: Zone) -> Chances:
    a, b = leg.start, leg.end
    enter = (zone.metres_to_enter(s) if s and not zone.serves(s) else 0 for s in (a, b))
    leave = (zone.metres_to_leave(s) if s and zone.serves(s) is not False else 0 for s in (a, b))
    inside = _between(leg, *(metres / TOP_SPEED for metres in enter))
    outside = _between(leg, *(metres / TOP_SPEED for metres in leave))
    if a and b and leg.steady and inside and outside:
        region = a.extent if a is b and a.extent else _ellipse(a, b)
        if zone.sure.contains(region) and False not in (zone.serves(a), zone.serves(b)):
            outside = []
        elif not (zone.possible.intersects(region) or zone.serves(a) or zone.serves(b)):
            inside = []
    return Chances(inside, outside)


def _ellipse(a: Spot, b: Spot) -> shapely.Geometry:
    """Holds every way from one to the other that keeps its direction and makes no wide detour."""
    half, blur = hypot(a.x - b.x, a.y - b.y) / 2, max(a.radius, b.radius)
    shape = affinity.scale(_DISC, half + blur, half * sqrt(DETOUR**2 - 1) + blur, origin=(0, 0))
    shape = affinity.rotate(shape, degrees(atan2(b.y - a.y, b.x - a.x)), origin=(0, 0))
    return affinity.translate(shape, (a.x + b.x) / 2, (a.y + b.y) / 2)
