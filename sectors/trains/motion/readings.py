"""Sorts a train's reports into readings, each of which one train could have run."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

from sectors.trains.motion import limits
from sectors.trains.motion.spans import Span
from sectors.trains.motion.spots import Ground, Report, Spot

_OUTWEIGHED = 30.0  # seconds within which a precise report makes a vague one redundant
_LOOKBACK = 24  # anchors; a longer run of false reports becomes a reading of its own
_MOST_RIVALS = 3


@dataclass(slots=True, eq=False)
class Anchor:
    """A place, reported from `since` and repeated until `until`. A feed that has no news repeats
    its last place under a new time, so only `since` is beyond doubt."""

    spot: Spot
    since: float
    until: float
    speed: float | None  # km/h, as last reported
    count: int = 1


class Reading(NamedTuple):
    anchors: list[Anchor]
    spans: list[Span]  # when it contests the first reading


def readings(ground: Ground, reports: Sequence[Report]) -> list[Reading]:
    """The best supported first. There are several only if the reports contradict each other."""
    anchors = _anchors(ground, sorted(dict.fromkeys(reports), key=lambda report: report.at))
    if not anchors:
        return []
    main = _heaviest_chain(anchors)
    found, rest = [Reading(main, [(-inf, inf)])], _except(anchors, main)
    while rest:
        rival = _heaviest_chain(rest) if len(found) <= _MOST_RIVALS else rest[:1]
        rest = _except(rest, rival)
        found.append(_completed(rival, main))
    return found


def can_run(one: Spot, other: Spot, seconds: float) -> bool:
    if not (one.placed and other.placed and (metres := one.apart(other))):
        return True
    speed = limits.TOP_SPEED
    if (network := one.ground.network) and seconds <= limits.NO_REVERSAL:
        speed = max(network.speed_near(one.x, one.y), network.speed_near(other.x, other.y))
    return metres <= speed * (seconds + 2 * limits.CLOCK_ERROR)


def _anchors(ground: Ground, reports: list[Report]) -> list[Anchor]:
    precise: list[Anchor] = []
    vague: list[Anchor] = []
    first = None  # of the run of repeats
    for report in reports:
        if first and report.has_coordinates and (report.lat, report.lon) == (first.lat, first.lon):
            if (report.lac, report.ci) == (first.lac, first.ci) or report.lac is None:
                last = precise[-1]
                if report.speed or report.at - last.until <= limits.NO_REVERSAL:
                    last.until, last.speed, last.count = report.at, report.speed, last.count + 1
                    continue
            elif report.speed != 0:  # the cell has moved on, and the coordinates have not
                report = report._replace(lat=None, lon=None)
        for spot in ground.spots(report):
            anchor = Anchor(spot, report.at, report.at, report.speed)
            (precise if spot.precise else vague).append(anchor)
            first = report if spot.precise else first
    times = [anchor.since for anchor in precise]

    def redundant(anchor: Anchor) -> bool:
        at = bisect_left(times, anchor.since)
        return any(
            other.since - _OUTWEIGHED <= anchor.since <= other.since + _OUTWEIGHED
            and _consistent(other, anchor)
            and (anchor.spot.placed or other.spot.cell == anchor.spot.cell)
            for other in precise[max(at - 1, 0) : at + 1]
        )

    def amid_a_stand(anchor: Anchor) -> bool:
        other = precise[at - 1] if (at := bisect_left(times, anchor.since)) else None
        return bool(other and anchor.since <= other.until and not other.spot.apart(anchor.spot))

    kept = precise + [a for a in vague if not (redundant(a) or amid_a_stand(a))]
    return sorted(kept, key=lambda anchor: anchor.since)


def _consistent(one: Anchor, other: Anchor) -> bool:
    return can_run(one.spot, other.spot, abs(other.since - one.since))


def _heaviest_chain(anchors: list[Anchor]) -> list[Anchor]:
    if all(_consistent(*pair) for pair in pairwise(anchors)):
        return anchors
    weights: list[int] = []
    previous: list[int | None] = []
    for n, anchor in enumerate(anchors):
        earlier = sorted(range(max(0, n - _LOOKBACK), n), key=lambda k: (-weights[k], -k))
        best = next((k for k in earlier if _consistent(anchors[k], anchor)), None)
        weights.append(anchor.count + (0 if best is None else weights[best]))
        previous.append(best)
    chain: list[Anchor] = []
    at: int | None = weights.index(max(weights))
    while at is not None:
        chain.append(anchors[at])
        at = previous[at]
    return chain[::-1]


def _completed(rival: list[Anchor], main: list[Anchor]) -> Reading:
    """The rival with all of the first reading that it leaves standing."""
    starts = [anchor.since for anchor in rival]

    def stands(anchor: Anchor) -> bool:
        at = bisect_left(starts, anchor.since)
        return all(_consistent(anchor, other) for other in rival[max(at - 1, 0) : at + 1])

    anchors = sorted(rival + list(filter(stands, main)), key=lambda anchor: anchor.since)
    if sum(anchor.count for anchor in rival) > 1 or sum(anchor.count for anchor in main) < 3:
        return Reading(anchors, [(-inf, inf)])
    # One report against several contests only the time between its neighbours.
    at = rival[0].since
    times = [time for anchor in main for time in (anchor.since, anchor.until)]
    before = max((time for time in times if time < at), default=-inf)
    return Reading(anchors, [(before, min((time for time in times if time > at), default=inf))])


def _except(anchors: list[Anchor], taken: list[Anchor]) -> list[Anchor]:
    gone = set(taken)
    return [anchor for anchor in anchors if anchor not in gone]
