"""An episode is a run of attempts in one area that lie near enough in time to bear on each other.

Calls are always worked out from a whole episode, and never by adding to an earlier result. That is
why neither the order of arrival nor a rebuild can change them.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter

from acknowledgement_centre.calls.correlation import reach
from acknowledgement_centre.calls.interpreter.reading import Reading
from acknowledgement_centre.calls.interpreter.rows import CallRow


@dataclass(slots=True)
class Episode:
    gc_ref: str
    since: int  # whole seconds, which the database gives back exactly
    until: int
    readings: dict[int, Reading] = field(default_factory=dict)  # by message
    # What the database holds now: the calls, and each message's confirmation and call.
    calls: dict[int, CallRow] = field(default_factory=dict)
    placed: dict[int, tuple[int, int]] = field(default_factory=dict)

    @classmethod
    def of(cls, reading: Reading) -> "Episode":
        since, until = reach(reading.sighting)
        return cls(reading.gc_ref, int(since), int(until) + 1, {reading.sighting.id: reading})


def join(episodes: Iterable[Episode]) -> list[Episode]:
    """Makes one episode of those that overlap, using up the ones given."""
    joined: list[Episode] = []
    for episode in sorted(episodes, key=attrgetter("gc_ref", "since")):
        last = joined[-1] if joined else None
        if last is None or last.gc_ref != episode.gc_ref or last.until < episode.since:
            joined.append(episode)
            continue
        last.until = max(last.until, episode.until)
        last.readings.update(episode.readings)
        last.calls.update(episode.calls)
        last.placed.update(episode.placed)
    return joined
