"""The warning margin of each stretch of track, for the map.

A call from a place must reach every train that is within its own stopping distance of it, on any
route of the `TrackGraph`. That train's serving cell must be in the area in which the caller's
serving cell originates. The train must also be in the caller's sector, under a cell that broadcasts
it. Where sectors overlap, the caller calls in one that keeps the distance, if there is one.
"""

from typing import NamedTuple

from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.plan.content import Content, Geometry

AMPLE = 1000  # metres; a greater margin is given as this
BAND = 250  # metres to which a margin is rounded down


class Margin(NamedTuple):
    """How much further than its stopping distance the nearest unwarned train can be.

    It is negative where a call from this stretch can miss a train that could not stop.
    """

    track: int
    metres: int  # a multiple of `BAND`, and at most `AMPLE`
    cause: str  # what limits it: "area", "sector" or "coverage"; empty if it is ample
    geometry: Geometry  # a LineString


def margins(content: Content, braking: Braking = USUAL_BRAKING) -> list[Margin]:
    """Divides all tracks into stretches of one margin. Pass `settings.AC_BRAKING`."""
    return []
