"""Trains that move continuously over a small railway, whose true places are known at any time."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import shapely
from shapely.ops import substring

from benchmarks.ground import Ground, StagedCall, Track

EPOCH = datetime(2025, 3, 4, 10, tzinfo=UTC)
SECONDS = 2400
FASTEST = 160  # km/h
TUNNEL = "TUNNEL"
_BRAKING = 0.8  # m/s²


def moment(seconds):
    return EPOCH + timedelta(seconds=float(seconds))


def seconds_of(at):
    return (at - EPOCH).total_seconds()


def _curve(chance, start, heading, length, sway):
    """A line that swings to both sides of its heading, with a point every 200 m."""
    along = np.arange(0, length, 200)
    headings = heading + sway * np.sin(along / chance.uniform(1500, 4000))
    steps = 200 * np.column_stack([np.cos(headings), np.sin(headings)])
    return shapely.LineString(np.cumsum([start, *steps], axis=0))


class Route:
    """Tracks that follow one another."""

    def __init__(self, tracks):
        self.tracks = tracks
        self.ends = np.cumsum([track.line.length for track in tracks]).tolist()
        self.length = self.ends[-1]
        self._points = np.concatenate([track.line.coords for track in tracks])
        self._along = np.cumsum([0, *np.linalg.norm(np.diff(self._points, axis=0), axis=1)])

    def spots(self, along):
        return np.column_stack([np.interp(along, self._along, axis) for axis in self._points.T])

    def track(self, along):
        pairs = zip(self.tracks, self.ends, strict=True)
        return next((track for track, end in pairs if along <= end), self.tracks[-1])


def railway(chance):
    """A main line of 48 km with a tunnel, a branch, and a parallel line that draws away from it."""
    ground, heading = Ground(chance.uniform(40, 62), chance.uniform(-5, 25)), chance.uniform(0, 6.3)
    line = _curve(chance, (0, 0), heading, 48_000, 0.6)
    cuts = [0, 12_000, 14_600, 24_000, 36_000, 48_000]
    pieces = zip(("M1", TUNNEL, "M2", "M3", "M4"), cuts, cuts[1:], strict=False)
    main = [
        Track(ref, substring(line, since, until), 120 if ref == TUNNEL else FASTEST)
        for ref, since, until in pieces
    ]
    branch = Track("B", _curve(chance, main[2].line.coords[-1], heading - 1, 20_000, 0.3), 100)
    points = np.array(line.coords)[20:220]
    apart = np.interp(np.arange(len(points)), [0, 80, 140], [250, 250, 3500])[:, None]
    side = np.array([-math.sin(heading), math.cos(heading)])
    parallel = Track("P", shapely.LineString(points + apart * side), 120)
    ground.tracks = [*main, branch, parallel]
    for covered in (line, branch.line, substring(parallel.line, 16_000, parallel.line.length)):
        ground.cover(covered)
    return ground, [Route(main), Route([*main[:3], branch]), Route([parallel])]


def calls(ground, chance):
    """One at the junction, one at the tunnel and others anywhere, each in an area of its own."""
    junction, tunnel = (ground.tracks[index].line.coords[-1] for index in (2, 1))
    centres = [junction, tunnel, *chance.sample(ground.masts, 6)]
    staged = []
    for centre, size in zip(centres, (5, 3, 1, 2, 3, 4, 5, 7), strict=True):
        area = ground.add_area(ground.nearest_masts(centre, size))
        start = chance.uniform(1000, 1600)
        staged.append(StagedCall(area, moment(start), moment(start + chance.choice([5, 30, 120]))))
    return staged


@dataclass
class Train:
    number: str
    route: Route
    along: np.ndarray  # metres, for each second

    def metres(self, seconds):
        return np.interp(seconds, np.arange(len(self.along)), self.along)

    def spots(self, seconds):
        return self.route.spots(self.metres(seconds))

    def speed(self, seconds):
        return round(abs(float(self.metres(seconds + 1) - self.metres(seconds))) * 3.6)


def train(number, routes, chance):
    """It runs from stop to stop within the line speed, and may turn back after a long stand."""
    route, direction = chance.choice(routes), chance.choice([-1, 1])
    along = [chance.uniform(0, route.length)]
    while len(along) <= SECONDS:
        stand = chance.choices([0, 30, 90, 400, 1500], [3, 4, 2, 1, 0.5])[0]
        at_the_end = not 100 < along[-1] + 500 * direction < route.length - 100
        if at_the_end or (stand >= 400 and chance.random() < 0.3):
            stand, direction = max(stand, 400), -direction
        along += [along[-1]] * stand
        stop = along[-1] + direction * chance.choice([1500, 5000, 12_000, 48_000])
        along += _run(route, along[-1], min(max(stop, 0), route.length), chance)
    return Train(number, route, np.array(along[: SECONDS + 1]))


def _run(route, here, stop, chance):
    share, pull = chance.choice([0.3, 0.7, 0.9, 1, 1]), chance.uniform(0.3, 1)
    direction, speed, places = math.copysign(1, stop - here), 0, []
    while (left := abs(stop - here)) > 1:
        ahead = min(route.track(here + direction * metres).speed for metres in (0, 1000))
        wanted = max(share * ahead / 3.6, speed - _BRAKING)
        speed = min(speed + pull, wanted, math.sqrt(2 * _BRAKING * left), left)
        here += direction * speed
        places.append(here)
    return places
