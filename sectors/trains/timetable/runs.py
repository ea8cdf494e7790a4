"""Where each train of the timetable is at each moment of its day. No Django."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from sectors.trains.wire.gtfs_schedule import DAY, ServiceDay, Stop, Trip

_METRES_PER_DEGREE = 111_195
_TOLERANCE = 1e-4  # degrees, or about 10 m, within which a shape is simplified
_STEP = 50  # metres between the places of a path at which a halt may lie

Path = list[list[float]]  # longitude and latitude


class Run(NamedTuple):
    number: str
    path: int
    seconds: list[int]  # from midnight, never falling
    metres: list[int]  # along the path, at each of those times


class Moments(NamedTuple):
    """Parallel arrays, with an entry for each train at each tick at which it runs."""

    run: Any
    tick: Any
    lon: Any
    lat: Any


def lay_out(day: ServiceDay) -> tuple[list[Path], list[Run]]:
    """A train follows its shape, or else a straight line from each halt to the next."""
    paths: list[Path] = []
    index: dict[object, int] = {}
    placed: dict[object, list[int]] = {}
    runs = []
    for trip in (*day.trips, *day.overnight):
        stops = tuple(halt.stop for halt in trip.halts)
        key = trip.shape if trip.shape in day.shapes else stops
        if key not in index:
            points = day.shapes.get(trip.shape) or [(stop.lon, stop.lat) for stop in stops]
            line = shapely.LineString(points).simplify(_TOLERANCE)
            index[key] = len(paths)
            paths.append(shapely.get_coordinates(line).round(6).tolist())
        if (key, stops) not in placed:
            placed[key, stops] = _along(paths[index[key]], stops)
        runs.append(_run(trip, index[key], placed[key, stops]))
    return paths, runs


def stations(day: ServiceDay) -> list[tuple[str, float, float, int]]:
    """Name, latitude, longitude and halts a day, busiest first. Platforms count as one station."""
    halts: dict[tuple[str, int, int], list[Stop]] = {}
    for trip in day.trips:
        for stop, _, _ in trip.halts:
            if stop.name:
                halts.setdefault((stop.name, round(stop.lat), round(stop.lon)), []).append(stop)
    found = [(stops[0].name, stops[0].lat, stops[0].lon, len(stops)) for stops in halts.values()]
    return sorted(found, key=lambda station: (-station[3], station[0]))


def moments(paths: Sequence[Path], runs: Sequence[Run], interval: int) -> Moments:
    """Trains keep a steady speed between halts. A tick is `interval` seconds."""
    measured = [(np.array(path), _lengths(np.array(path))) for path in paths]
    parts = []
    for number, run in enumerate(runs):
        first, last = max(run.seconds[0], 0), min(run.seconds[-1], DAY - 1)
        ticks = np.arange(-(-first // interval), last // interval + 1)
        metres = np.interp(ticks * interval, run.seconds, run.metres)
        points, lengths = measured[run.path]
        lon, lat = (np.interp(metres, lengths, axis) for axis in points.T)
        parts.append((np.full(len(ticks), number), ticks, lon, lat))
    return Moments(*map(np.concatenate, zip(*parts, strict=True)))


def _run(trip: Trip, path: int, along: list[int]) -> Run:
    timed = [
        (time, metres)
        for halt, metres in zip(trip.halts, along, strict=True)
        for time in dict.fromkeys((halt.arrival, halt.departure))
        if time is not None
    ]
    seconds = np.maximum.accumulate([time for time, _ in timed]).tolist()
    return Run(trip.number, path, seconds, [metres for _, metres in timed])


def _lengths(points: Any) -> Any:
    steps = np.diff(points, axis=0, prepend=points[:1]) * _METRES_PER_DEGREE
    return np.cumsum(np.hypot(steps[:, 0] * np.cos(np.radians(points[:, 1])), steps[:, 1]))


def _along(path: Path, stops: Sequence[Stop]) -> list[int]:
    """Places the stops in their order, also where a train reverses and passes a place twice."""
    points = np.array(path)
    lengths = _lengths(points)
    marks = np.linspace(0, lengths[-1], min(int(lengths[-1] / _STEP), 20_000) + 2)
    lon, lat = (np.interp(marks, lengths, axis) for axis in points.T)
    costs, before = [], np.zeros(len(marks))
    for stop in stops:
        miss = np.hypot((lon - stop.lon) * np.cos(np.radians(stop.lat)), lat - stop.lat)
        costs.append(before + miss)
        before = np.minimum.accumulate(costs[-1])
    chosen = [len(marks) - 1]
    for cost in reversed(costs):
        chosen.append(int(np.argmin(cost[: chosen[-1] + 1])))
    return [round(marks[mark]) for mark in reversed(chosen[1:])]
