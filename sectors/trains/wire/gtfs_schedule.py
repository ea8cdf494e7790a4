"""Reads the trains of one day from the files of a GTFS Schedule feed (gtfs.org/schedule)."""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple, TypeVar

DAY = 86_400  # seconds
_RAIL = {2, *range(100, 118)}  # route_type: rail, and the extended types of railway service
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS_COMPARED = 400  # from the feed's first day; some feeds are valid until 2099
_MOST_TRIPS = 100_000  # of one day
_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")

T = TypeVar("T")
Row = dict[str, str]
Files = Mapping[str, bytes]


class MalformedTimetable(ValueError):
    """Its text is a sentence for the user."""


class Stop(NamedTuple):
    name: str
    lat: float
    lon: float


class Halt(NamedTuple):
    stop: Stop
    arrival: int | None  # seconds from the day's midnight; negative for yesterday's train
    departure: int | None


@dataclass(frozen=True, slots=True)
class Trip:
    number: str  # as written; a train that changes its number on the way has "40137/40136"
    shape: str
    halts: tuple[Halt, ...]

    def shifted(self, seconds: int) -> "Trip":
        def shift(time: int | None) -> int | None:
            return None if time is None else time + seconds

        halts = (Halt(h.stop, shift(h.arrival), shift(h.departure)) for h in self.halts)
        return replace(self, halts=tuple(halts))


@dataclass(frozen=True, slots=True)
class ServiceDay:
    day: date
    trips: list[Trip]  # those that start on the day
    overnight: list[Trip]  # those of the day before that run past midnight
    shapes: dict[str, list[tuple[float, float]]]  # longitude, latitude
    not_rail: int  # trips of the day that were left out
    untimed: int


def read(files: Files, day: date | None = None) -> ServiceDay:
    """Without a day it takes the first of those with the most trains."""
    files = {name.rpartition("/")[2].lower(): data for name, data in files.items()}
    if absent := [n for n in ("stops.txt", "trips.txt", "stop_times.txt") if n not in files]:
        raise MalformedTimetable(f"This is not a GTFS timetable: it has no {absent[0]}.")
    kinds = dict(_each(files, "routes.txt", lambda r: (r["route_id"], int(r["route_type"]))))
    every = list(_each(files, "trips.txt", lambda r: (r["trip_id"], r["service_id"], r)))
    rail = [trip for trip in every if kinds.get(trip[2].get("route_id", ""), 2) in _RAIL]
    calendar = _Calendar(files)
    day = day or calendar.busiest(Counter(service for _, service, _ in rail))
    today, yesterday = calendar.running(day), calendar.running(day - timedelta(days=1))
    wanted = {key: row for key, service, row in rail if service in today or service in yesterday}
    timed = _trips(files, wanted)
    trips = [t for key, runs in timed.items() if wanted[key]["service_id"] in today for t in runs]
    if not trips:
        raise MalformedTimetable(f"No train runs on {day}. {calendar.validity()}")
    overnight = [
        trip.shifted(-DAY)
        for key, runs in timed.items()
        for trip in runs
        if wanted[key]["service_id"] in yesterday and (trip.halts[-1].arrival or 0) > DAY
    ]
    planned = [key for key, service, _ in rail if service in today]
    return ServiceDay(
        day,
        trips,
        overnight,
        _shapes(files, {trip.shape for trip in (*trips, *overnight)}),
        not_rail=sum(service in today for _, service, _ in every) - len(planned),
        untimed=sum(key not in timed for key in planned),
    )


class _Calendar:
    def __init__(self, files: Files) -> None:
        self._weekly = list(_each(files, "calendar.txt", _weekly))
        self._exceptions: dict[date, dict[str, bool]] = defaultdict(dict)
        for day, service, added in _each(files, "calendar_dates.txt", _exception):
            self._exceptions[day][service] = added
        days = [*self._exceptions, *(day for row in self._weekly for day in row[1:3])]
        if not days:
            raise MalformedTimetable("The timetable needs calendar.txt or calendar_dates.txt.")
        self._first, self._last = min(days), max(days)

    def running(self, day: date) -> set[str]:
        usual = {s for s, a, b, week in self._weekly if a <= day <= b and week[day.weekday()]}
        changes = self._exceptions.get(day, {})
        return {service for service in (*usual, *changes) if changes.get(service, True)}

    def busiest(self, trips: Mapping[str, int]) -> date:
        count = min((self._last - self._first).days + 1, _DAYS_COMPARED)
        days = (self._first + timedelta(days=n) for n in range(count))
        return max(days, key=lambda day: sum(trips.get(s, 0) for s in self.running(day)))

    def validity(self) -> str:
        return f"The timetable covers {self._first} to {self._last}."


def _weekly(row: Row) -> tuple[str, date, date, list[bool]]:
    week = [row[name] == "1" for name in _WEEK]
    return row["service_id"], _date(row["start_date"]), _date(row["end_date"]), week


def _exception(row: Row) -> tuple[date, str, bool]:
    return _date(row["date"]), row["service_id"], row["exception_type"] == "1"


def _trips(files: Files, wanted: Mapping[str, Row]) -> dict[str, list[Trip]]:
    """Each trip that has two halts with times; several times over if it runs at a frequency."""
    stops = dict(_each(files, "stops.txt", _stop))

    def halt(row: Row) -> tuple[str, int, Halt] | None:
        if row["trip_id"] not in wanted:
            return None
        if not (stop := stops.get(row["stop_id"])):
            raise ValueError(f"stops.txt gives no place for the stop “{row['stop_id'][:40]}”")
        times = [_time(row[n]) for n in ("arrival_time", "departure_time") if row.get(n)]
        first, last = min(times, default=None), max(times, default=None)
        return row["trip_id"], int(row["stop_sequence"]), Halt(stop, first, last)

    halts = defaultdict(list)
    for key, sequence, found in _each(files, "stop_times.txt", halt):
        halts[key].append((sequence, found))
    starts: dict[str, list[range]] = defaultdict(list)
    for key, series in _each(files, "frequencies.txt", _frequency):
        starts[key].append(series)
    if sum(len(series) for key in halts for series in starts[key]) > _MOST_TRIPS:
        raise MalformedTimetable(f"frequencies.txt makes over {_MOST_TRIPS:,} trains a day.")
    trips = {}
    for key, listed in halts.items():
        ordered = tuple(found for _, found in sorted(listed, key=lambda pair: pair[0]))
        leaves, row = ordered[0].departure, wanted[key]
        if len(ordered) > 1 and leaves is not None and ordered[-1].arrival is not None:
            trip = Trip(row.get("trip_short_name") or key, row.get("shape_id", ""), ordered)
            repeats = [trip.shifted(start - leaves) for series in starts[key] for start in series]
            trips[key] = repeats or [trip]
    return trips


def _frequency(row: Row) -> tuple[str, range]:
    if (headway := int(row["headway_secs"])) < 1:
        raise ValueError("a headway is at least one second")
    return row["trip_id"], range(_time(row["start_time"]), _time(row["end_time"]), headway)


def _stop(row: Row) -> tuple[str, Stop] | None:
    if not (row["stop_lat"] and row["stop_lon"]):
        return None  # a boarding area or a node of a pathway
    lon, lat = _position(row["stop_lon"], row["stop_lat"])
    return row["stop_id"], Stop(row.get("stop_name", "")[:120], lat, lon)


def _shapes(files: Files, wanted: set[str]) -> dict[str, list[tuple[float, float]]]:
    def point(row: Row) -> tuple[str, int, tuple[float, float]] | None:
        if row["shape_id"] not in wanted:
            return None
        place = _position(row["shape_pt_lon"], row["shape_pt_lat"])
        return row["shape_id"], int(row["shape_pt_sequence"]), place

    shapes = defaultdict(list)
    for key, _, place in sorted(_each(files, "shapes.txt", point)):
        shapes[key].append(place)
    return {key: points for key, points in shapes.items() if len(set(points)) > 1}


def _position(lon: str, lat: str) -> tuple[float, float]:
    if not (abs(float(lon)) <= 180 and abs(float(lat)) <= 90):
        raise ValueError(f"{lat[:20]}, {lon[:20]} is not a latitude and a longitude")
    return float(lon), float(lat)


def _time(text: str) -> int:
    """The hours pass 24 for a train that runs beyond the midnight of its service day."""
    if not (match := _TIME.fullmatch(text)):
        raise ValueError(f"“{text[:20]}” is not a time such as 25:10:00")
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def _date(text: str) -> date:
    if not re.fullmatch(r"[12][0-9]{7}", text):
        raise ValueError(f"“{text[:20]}” is not a date such as 20260304")
    return date.fromisoformat(text)


def _each(files: Files, name: str, parse: Callable[[Row], T | None]) -> Iterator[T]:
    """Yields what `parse` makes of each row of a file, which may be absent."""
    text = files.get(name, b"").decode("utf-8-sig", errors="replace").replace("\0", "")
    rows = csv.reader(io.StringIO(text, newline=""))
    try:
        headings = [heading.strip() for heading in next(rows, [])]
        for values in filter(any, rows):
            padded = [*map(str.strip, values), *[""] * (len(headings) - len(values))]
            if (parsed := parse(dict(zip(headings, padded, strict=False)))) is not None:
                yield parsed
    except KeyError as error:
        raise MalformedTimetable(f"{name} needs the column {error.args[0]}.") from None
    except (ValueError, csv.Error) as error:
        raise MalformedTimetable(f"{name}, row {rows.line_num}: {error}.") from None
