"""Finds confirmations that were sent again later and can be dated only by their arrival.

Such a copy would suggest a call that never happened. But a radio can report the same two timers for
a real second call, so a copy is only marked as doubtful, and is never taken away from that call.
"""

from collections.abc import Collection, Iterator, Mapping
from operator import attrgetter

from acknowledgement_centre.calls.correlation import retries
from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.calls.correlation.tolerances import TRANSIT_SPREAD
from acknowledgement_centre.calls.interpreter.reading import Reading
from acknowledgement_centre.calls.models import Doubt

MEMORY = 3600.0  # seconds within which the same content counts as a copy
RESENT = Doubt.RESENT.value


def copies(readings: Collection[Reading]) -> Iterator[tuple[Reading, Reading]]:
    """Each suspected copy, after the earliest message of the hour before that it repeats."""
    if len({reading.sighting.msisdn for reading in readings}) == len(readings):
        return
    firsts: dict[tuple[object, ...], Reading] = {}
    alike: dict[tuple[object, ...], list[Reading]] = {}
    for reading in readings:
        s = reading.sighting
        key = s.msisdn, s.t_dur, s.t_rel, s.fnr, s.initiator, s.cause, reading.gc_ref
        if (first := firsts.setdefault(key, reading)) is not reading:
            alike.setdefault(key, [first]).append(reading)
    for series in alike.values():
        series.sort(key=attrgetter("sighting.received"))
        oldest = 0
        for later in series:
            while later.sighting.received - series[oldest].sighting.received > MEMORY:
                oldest += 1
            pause = later.sighting.received - series[oldest].sighting.received
            if pause > TRANSIT_SPREAD and not later.dated:
                yield series[oldest], later


def distrust(readings: Mapping[int, Reading]) -> dict[int, Reading]:
    """The suspected copies among these, by message, each with its doubt."""
    return {
        copy.sighting.id: copy._replace(
            sighting=copy.sighting._replace(trusted=False), doubts=(*copy.doubts, RESENT)
        )
        for _, copy in copies(readings.values())
    }


def fold(
    confirmations: list[list[Sighting]], suspected: Mapping[int, Reading]
) -> list[list[Sighting]]:
    """Within one call, a copy is one more attempt at the confirmation that it repeats."""
    folded: list[list[Sighting]] = []
    homes: dict[tuple[str, bool, int, int], list[Sighting]] = {}
    for attempts in sorted(confirmations, key=lambda attempts: attempts[0].end):
        keys = [(retries.radio(a), a.initiator, a.t_dur, a.t_rel) for a in attempts]
        home = homes.get(keys[0]) if attempts[0].id in suspected else None
        if home is None:
            folded.append(home := [])
        home += attempts
        homes |= dict.fromkeys(keys, home)
    return folded
