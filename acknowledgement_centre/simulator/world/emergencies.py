"""Raises seeded calls in a world, with the mishaps of real ones."""

from collections import deque

from acknowledgement_centre.confirmations.wire.uui import CAUSE_LEFT_BY_USER, CAUSE_RADIO_LINK_LOST
from acknowledgement_centre.simulator.world import ground
from acknowledgement_centre.simulator.world.truth import Call
from acknowledgement_centre.simulator.world.world import World

_FIRST_AFTER = 8  # seconds, in which the radios register
LENGTH = (12, 35)
_GAP = (5, 15)  # from one call's end to the next one's start
_REST = 4  # calls before an area has its next
_LEAVING = 0.003  # the chance for each listener, at each step


class Emergencies:
    def __init__(self, world: World) -> None:
        self._world, self._due = world, world.now + _FIRST_AFTER
        self._resting: deque[str] = deque(maxlen=_REST)

    def step(self) -> Call | None:
        """Call it after each `advance`. Returns the call that it raised, if any."""
        world, random = self._world, self._world.random
        for running in world.running:
            for msisdn in sorted(running.present - {running.initiator}):
                if random.random() < _LEAVING:
                    cause = random.choice([CAUSE_LEFT_BY_USER, CAUSE_RADIO_LINK_LOST])
                    world.leave(world.vehicles[msisdn], cause)
        if world.now < self._due:
            return None
        choices = [
            (vehicle, area.number)
            for vehicle in world.vehicles.values()
            if vehicle.has_radio and not (vehicle.mobile.in_call or vehicle.cell.network)
            for area in ground.areas(vehicle.cell, vehicle.group)[:1]
            if area.number not in self._resting
        ]
        if not choices:
            return None
        initiator, number = random.choice(choices)
        call = world.raise_call(initiator, random.uniform(*LENGTH), number)
        self._resting.append(number)
        self._due = call.end + random.uniform(*_GAP)
        return call
