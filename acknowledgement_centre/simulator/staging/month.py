"""An invented month on the demo railway, for statistics and search. No Django, no I/O.

The trains are those of the timetable. Only those near a call are played, and only around it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from random import Random

from acknowledgement_centre.confirmations.wire.uui import (
    CAUSE_LEFT_BY_USER,
    CAUSE_POWER_LOST,
    CAUSE_RADIO_LINK_LOST,
)
from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.staging.stage import LEAD, Stage
from acknowledgement_centre.simulator.world import BRANCH, Vehicle, World, ground, populate
from acknowledgement_centre.simulator.world.truth import Call

FAILING_RADIO = "31847200003"  # of train 1705
_DAYS, _FAILING_DAYS = 30, 21
_CALLS_ON_WEEKDAYS, _CALLS_AT_WEEKENDS = (3, 6), (1, 2)
# How likely a call is in each hour of the day: most trains run in the two peaks.
_RHYTHM = (1, 0, 0, 0, 1, 3, 7, 12, 12, 6, 4, 4, 5, 5, 5, 7, 11, 12, 8, 5, 4, 3, 2, 1)
_TEST_AT = time(3, 10)  # on weekdays
_APART = 1200  # seconds between calls, so that no radio is still registered for the last
_LENGTHS = (20, 30, 40)  # seconds
_STEP = 10  # seconds; coarse, so that a month takes moments
_CONFIRMED_WITHIN = 40  # seconds
_WEAK_CELL_AT = 25_000  # metres along the branch line: Veldhaven Junction
_LATE = (120, 400, 900, 2400, 9000)  # seconds that a radio is out of coverage


@dataclass(frozen=True, slots=True)
class Played:
    stage: Stage
    call: Call
    test: bool


def played(until: datetime, random: Random) -> Iterator[Played]:
    """The calls of the days before `until`, in its time zone. All is over by then."""
    last = 0.0
    failing_since = (until - timedelta(days=_FAILING_DAYS)).timestamp()
    for at, test in sorted(_diary(until, random)):
        if last + _APART < at < until.timestamp() - max(_LATE) - _APART:
            last = at
            yield _play(at, test, at > failing_since, random)


def _diary(until: datetime, random: Random) -> Iterator[tuple[float, bool]]:
    """When each call starts, and whether it is a test."""
    for day in (until.date() - timedelta(days=ago) for ago in range(_DAYS + 1)):
        weekday = day.weekday() < 5
        if weekday:
            yield datetime.combine(day, _TEST_AT, until.tzinfo).timestamp(), True
        count = random.randint(*(_CALLS_ON_WEEKDAYS if weekday else _CALLS_AT_WEEKENDS))
        for hour in random.choices(range(24), _RHYTHM, k=count):
            start = datetime.combine(day, time(hour), until.tzinfo).timestamp()
            yield start + random.randrange(3600), False


def _play(at: float, test: bool, failing: bool, random: Random) -> Played:
    stage = Stage(at, seed=random.getrandbits(32))
    caller, area = _cast(stage, at, test, random)
    stage.run(LEAD, _STEP)
    world = stage.world
    if (broken := world.vehicles.get(FAILING_RADIO)) and failing:
        broken.has_radio = random.random() < 0.5
    call = world.raise_call(caller, length := random.choice(_LENGTHS), area)
    stage.run(_STEP, _STEP)
    for msisdn in sorted(call.present - {caller.msisdn}):
        if cause := _mishap(world.vehicles[msisdn], failing, random):
            world.leave(world.vehicles[msisdn], cause)
    stage.run(length - _STEP + _CONFIRMED_WITHIN, _STEP)
    _vary_arrivals(stage, random)
    return Played(stage, call, test)


def _cast(stage: Stage, at: float, test: bool, random: Random) -> tuple[Vehicle, str]:
    """Puts a caller and the others of its area on the stage. Returns it, and the area's number."""
    fleet = [v for v in populate(World(now=at)).vehicles.values() if not v.cell.network]
    caller, area = random.choice(
        [
            (vehicle, area)
            for vehicle in fleet
            if vehicle.msisdn != FAILING_RADIO
            for area in ground.areas(vehicle.cell, vehicle.group)[:1]
        ]
    )
    near = [v for v in fleet if v is not caller and v.cell.id in area.cells]
    near = [vehicle for vehicle in near if vehicle.group == caller.group]
    for vehicle in [caller, *near[: 2 if test else None]]:
        mobile = vehicle.mobile
        stage.world.add(vehicle.msisdn, mobile.number, vehicle.journey, erec=mobile.erec)
    return stage.world.vehicles[caller.msisdn], area.number


def _mishap(vehicle: Vehicle, failing: bool, random: Random) -> int:
    """The cause with which a listener leaves early, or 0."""
    luck = random.random()
    if failing and vehicle.msisdn == FAILING_RADIO:
        return CAUSE_POWER_LOST
    if vehicle.cell == ground.serving_cell(railway.routes()[BRANCH].at(_WEAK_CELL_AT)):
        return CAUSE_RADIO_LINK_LOST
    return CAUSE_RADIO_LINK_LOST if luck < 0.01 else CAUSE_LEFT_BY_USER if luck < 0.03 else 0


def _vary_arrivals(stage: Stage, random: Random) -> None:
    """A few confirmations come late, and fewer never."""
    arrived = []
    for attempt in stage.network.confirmations:
        luck = random.random()
        delay = random.choice(_LATE) * random.uniform(0.8, 1) if luck < 0.015 else 0
        report = replace(attempt.report, t_rel=attempt.report.t_rel + round(10 * delay))
        if luck < 0.995:
            arrived.append(replace(attempt, report=report, at=attempt.at + delay))
    stage.network.confirmations = arrived
