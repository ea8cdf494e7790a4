"""Where a vehicle is, as a function of time alone: a restart finds each train where it was."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np

from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.railway.demo_routes import Spot

_TURNING = 60  # seconds at each end of a route
_SAMPLE = 250  # metres


@cache
def _timetable(route: str) -> tuple[Any, Any]:
    """Seconds and metres of a round trip at line speed."""
    line = railway.routes()[route]
    metres = np.append(np.arange(0, line.length, _SAMPLE), line.length)
    speeds = np.array([line.at(at).speed / 3.6 for at in metres[:-1]])
    out = np.append(0, np.cumsum(np.diff(metres) / speeds))
    back = 2 * out[-1] + _TURNING - out[::-1]
    return np.hstack([out, back, back[-1] + _TURNING]), np.hstack([metres, metres[::-1], 0])


def round_trip(route: str) -> float:
    """How long a round trip takes, in seconds."""
    return float(_timetable(route)[0][-1])


@dataclass(frozen=True, slots=True)
class Journey:
    """A vehicle's movement up and down a route, without end."""

    route: str
    departure: float  # any moment at which it leaves the route's start
    halted_at: float | None = None

    @classmethod
    def passing(cls, route: str, metres: float, now: float, *, backwards: bool = False) -> Self:
        seconds, places = _timetable(route)
        out = len(places) // 2
        elapsed = float(np.interp(metres, places[:out], seconds[:out]))
        return cls(route, now - (seconds[-2] - elapsed if backwards else elapsed))

    def at(self, now: float) -> Spot:
        """With the vehicle's own heading and speed."""
        seconds, places = _timetable(self.route)
        halted = self.halted_at is not None and now >= self.halted_at
        elapsed = ((self.halted_at or 0 if halted else now) - self.departure) % seconds[-1]
        metres, soon = np.interp([elapsed, elapsed + 0.1], seconds, places).tolist()
        spot = railway.routes()[self.route].at(metres)
        return spot._replace(
            heading=(spot.heading + 180 * bool(elapsed >= seconds[-1] / 2)) % 360,
            speed=0 if halted or soon == metres else spot.speed,
        )
