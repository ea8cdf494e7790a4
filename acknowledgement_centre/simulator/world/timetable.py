"""The demo's trains and shunters. All numbers are invented."""

from itertools import count

from acknowledgement_centre.simulator.railway import demo_layout
from acknowledgement_centre.simulator.world.journey import Journey, round_trip
from acknowledgement_centre.simulator.world.world import World

MAIN, BRANCH, FREIGHT, YARD = demo_layout.ROUTES
_TRAINS = {MAIN: (1701, 13), BRANCH: (7921, 9), FREIGHT: (45103, 13)}  # first number, how many
_PLAIN = {1709, 45111}  # trains with a REC radio
# EIRENE SRS table 9A-2: a leader and two members of one team. Then O-3152's dummy number (2.3).
_SHUNTERS = [*(f"6{demo_layout.SHUNTING_AREA[0]}5{member}01" for member in range(3)), "6000005001"]
_INTERNATIONAL_CODE = "031"


def populate(world: World) -> World:
    """Spreads trains evenly over each round trip, so that they run both ways.

    Where they are depends on the world's clock alone, and not on its seed.
    """
    msisdns = (f"3184{serial}" for serial in count(7200001))
    for route, (first, trains) in _TRAINS.items():
        for n, train in enumerate(range(first, first + 2 * trains, 2)):
            journey = Journey(route, n * round_trip(route) / trains)
            number = f"{_INTERNATIONAL_CODE}2{train:05d}01"
            world.add(next(msisdns), number, journey, erec=train not in _PLAIN)
    for n, shunter in enumerate(_SHUNTERS):
        journey = Journey(YARD, n * round_trip(YARD) / len(_SHUNTERS))
        world.add(next(msisdns), _INTERNATIONAL_CODE + shunter, journey)
    return world
