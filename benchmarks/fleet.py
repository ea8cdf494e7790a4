"""Trains that run over the tracks of a plan, from junction to junction, and report. No Django."""

import random
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from pyproj import Geod

from benchmarks.ground import Report
from sectors.plan.content import Content

FIRST_NUMBER = 10_000
_EARTH = Geod(ellps="WGS84")


class Fleet:
    """Each train runs at its own share of the line speed, and reports every 10 to 60 s."""

    def __init__(self, content: Content, trains: int, start: datetime, seconds: int) -> None:
        self.start, self._seconds, self._chance = start, seconds, random.Random(0)
        self._courses: dict[int, Any] = {}  # by track; the negative key runs the other way
        self._leaving = defaultdict(list)
        self._speeds = {key: track.speed or 100 for key, track in content.tracks.items()}
        for key, track in content.tracks.items():
            points = np.array(track.geometry["coordinates"])
            along = np.cumsum([0, *_EARTH.line_lengths(*points.T)])
            self._courses[key] = np.column_stack([along, points])
            self._courses[-key] = np.column_stack([along[-1] - along, points])[::-1]
        for key, course in self._courses.items():
            self._leaving[tuple(course[0, 1:])].append(key)
        lengths = [course[-1, 0] for course in self._courses.values()]
        firsts = self._chance.choices(list(self._courses), lengths, k=trains)
        self._runs = [self._run(key) for key in firsts]

    def reports(self) -> Iterator[Report]:
        """In the order of time, as a feed would have stored them."""
        rows = []
        for number, run in enumerate(self._runs, FIRST_NUMBER):
            period = self._chance.uniform(10, 60)
            times = np.arange(self._chance.uniform(0, period), self._seconds, period)
            lon, lat = _places(run, times)
            rows.append(np.column_stack([times, np.full(len(times), number), lat, lon]))
        table = np.concatenate(rows)
        for row in table[table[:, 0].argsort()]:
            seconds, train, *place = row.tolist()
            at = self.start + timedelta(seconds=seconds)
            yield Report(str(int(train)), at, round(place[0], 6), round(place[1], 6))

    def places(self, seconds: float) -> Any:
        """The longitude and latitude of every train."""
        return np.array([_places(run, seconds) for run in self._runs])

    def _run(self, key: int) -> Any:
        """Rows of seconds, longitude and latitude. At the end of a line the train stands."""
        chance, legs = self._chance, []
        time = None
        share = chance.uniform(0.5, 1)
        while time is None or time < self._seconds:
            course, speed = self._courses[key], share * self._speeds[abs(key)] / 3.6
            time = -chance.uniform(0, course[-1, 0]) / speed if time is None else time
            legs.append(np.column_stack([time + course[:, 0] / speed, course[:, 1:]]))
            time = legs[-1][-1, 0]
            if not (onward := [k for k in self._leaving[tuple(course[-1, 1:])] if k != -key]):
                break
            key = chance.choice(onward)
        return np.concatenate(legs)


def _places(run: Any, seconds: Any) -> tuple[Any, Any]:
    return np.interp(seconds, run[:, 0], run[:, 1]), np.interp(seconds, run[:, 0], run[:, 2])
