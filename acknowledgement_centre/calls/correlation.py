"""Which confirmations are one call. No Django, no I/O."""

from collections.abc import Sequence

from acknowledgement_centre.calls import retries
from acknowledgement_centre.calls.sighting import Grouping, Sighting


def reach(sighting: Sighting) -> tuple[float, float]:
    """The stretch of time in which this attempt could relate to another."""
    return sighting.start - 12, sighting.end + 1


def correlate(sightings: Sequence[Sighting]) -> list[Grouping]:
    """The calls, oldest first, that the attempts of one group call reference tell of."""
    calls: list[Grouping] = []
    for attempts in retries.merge(sightings):
        best = attempts[0]
        if calls and best.start < calls[-1].end:
            calls[-1].confirmations.append(attempts)
        else:
            calls.append(Grouping(best.start, best.end, [attempts]))
    return calls
