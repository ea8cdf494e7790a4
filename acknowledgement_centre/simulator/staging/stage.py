"""A small world that notes down all that it would have sent. No Django, no I/O."""

from typing import Any

from acknowledgement_centre.simulator.world import Journey, Rehearsal, Vehicle, World
from acknowledgement_centre.simulator.world.switch import CallReport, Switch

LEAD = 20  # seconds from the opening to the call
_LOCATE_EVERY = 10


class Stage:
    def __init__(self, call_at: float, seed: int = 1) -> None:
        self.opened = call_at - LEAD
        self.world = World(seed=seed, now=self.opened)
        self.network = Rehearsal(self.world)
        self.positions: list[dict[str, Any]] = []
        self.reports: list[CallReport] = []
        self.crossed: dict[str, float] = {}  # when each radio left our network
        self._switch = Switch(self.world)
        self._seconds = 0

    def train(self, number: int, route: str, metres: float, *, backwards: bool = False) -> Vehicle:
        """Adds a train that is so far along its route when the call starts."""
        journey = Journey.passing(route, metres, self.opened + LEAD, backwards=backwards)
        return self.world.add(f"318473{number:05d}", f"0312{number:05d}01", journey)

    def run(self, seconds: int, step: int = 1) -> None:
        for _ in range(0, seconds, step):
            if self._seconds % _LOCATE_EVERY == 0:
                self.positions += self.world.positions()
            self._seconds += step
            self.network.run(step, step)
            self.reports += self._switch.news()
            for vehicle in self.world.vehicles.values():
                if vehicle.mobile.abroad:
                    self.crossed.setdefault(vehicle.msisdn, self.world.now)
