"""Radios that run on the demo railway, with the ground truth of each call. No Django, no I/O."""

from acknowledgement_centre.simulator.world.emergencies import Emergencies
from acknowledgement_centre.simulator.world.journey import Journey
from acknowledgement_centre.simulator.world.rehearsal import Rehearsal
from acknowledgement_centre.simulator.world.timetable import BRANCH, FREIGHT, MAIN, YARD, populate
from acknowledgement_centre.simulator.world.truth import Call, Part
from acknowledgement_centre.simulator.world.vehicle import Vehicle
from acknowledgement_centre.simulator.world.world import World

__all__ = [
    "BRANCH",
    "FREIGHT",
    "MAIN",
    "YARD",
    "Call",
    "Emergencies",
    "Journey",
    "Part",
    "Rehearsal",
    "Vehicle",
    "World",
    "populate",
]
