"""An episode is a run of messages in one area that lie near enough in time to bear on each other.

Calls are always worked out from a whole episode, and never by adding to an earlier result. That is
why neither the order of arrival nor a rebuild can change them.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from operator import attrgetter, itemgetter
from typing import NamedTuple

from acknowledgement_centre.calls.correlation import call_reports, spans
from acknowledgement_centre.calls.correlation.border_crossings import CHANGEOVER
from acknowledgement_centre.calls.correlation.call_reports import Report
from acknowledgement_centre.calls.correlation.grouping import reach
from acknowledgement_centre.calls.interpreter import resends
from acknowledgement_centre.calls.interpreter.reading import Reading
from acknowledgement_centre.calls.interpreter.rows import CallRow, Marks


class Move(NamedTuple):
    """The latest correction that names a message."""

    number: int
    target: int | None  # a message of the call to go to; None undoes
    when: float | None  # the time that the target tells of


@dataclass(slots=True)
class Episode:
    gc_ref: str
    since: int  # whole seconds, which the database gives back exactly
    until: int
    readings: dict[int, Reading] = field(default_factory=dict)  # by message, like the others
    reports: dict[int, Report] = field(default_factory=dict)
    moves: dict[int, Move] = field(default_factory=dict)
    # What the database holds now: the calls, each attempt's confirmation and call, and each
    # report's call.
    calls: dict[int, CallRow] = field(default_factory=dict)
    placed: dict[int, tuple[int, int]] = field(default_factory=dict)
    reports_placed: dict[int, int] = field(default_factory=dict)
    # The stored confirmations that have a mark which depends on other messages.
    marked: dict[int, Marks] = field(default_factory=dict)

    @classmethod
    def of(cls, reading: Reading, move: Move | None = None) -> "Episode":
        return of_readings([reading], {reading.sighting.id: move} if move else {})[0]

    @classmethod
    def around(cls, report: Report) -> "Episode":
        """An episode that covers all that a new report could change. `parts` splits it again."""
        recent = report.stated and report.signal is None
        since = report.at - (call_reports.REPEAT if recent else call_reports.LONGEST_RUN)
        until = report.at + 2 * call_reports.LONGEST_RUN
        return cls(report.gc_ref, int(since), int(until) + 1, reports={report.id: report})

    def parts(self) -> list["Episode"]:
        """Splits the episode where a reported end, or an undone correction, has left a gap."""
        if not (self.reports or self.moves):
            return [self]
        parts = of_readings(self.readings.values(), self.moves)
        for span in spans.spans_of(self.reports.values()):
            since, until = span.reach()
            reports = {report.id: report for report in span.reports}
            parts.append(Episode(self.gc_ref, int(since), int(until) + 1, reports=reports))
        return join(parts + bridges(self.readings.values()))


def of_readings(readings: Iterable[Reading], moves: Mapping[int, Move]) -> list[Episode]:
    """The episodes that these attempts make by themselves. `moves` is by message."""
    stretches = []
    for reading in readings:
        since, until = reach(reading.sighting)
        if reading.origin:
            since, until = since - CHANGEOVER, until + CHANGEOVER
        move = moves.get(reading.sighting.id)
        if move and move.when is not None:
            since, until = min(since, move.when), max(until, move.when)
        stretches.append((reading.gc_ref, int(since), int(until) + 1, reading, move))
    episodes: list[Episode] = []
    last = None
    for gc_ref, since, until, reading, move in sorted(stretches, key=itemgetter(0, 1)):
        if last is None or last.gc_ref != gc_ref or last.until < since:
            episodes.append(last := Episode(gc_ref, since, until))
        elif until > last.until:
            last.until = until
        last.readings[reading.sighting.id] = reading
        if move:
            last.moves[reading.sighting.id] = move
    return episodes


def bridges(readings: Collection[Reading]) -> list[Episode]:
    """Empty episodes that keep each suspected copy together with what it repeats."""
    return [
        Episode(copy.gc_ref, int(original.sighting.end), int(copy.sighting.end))
        for original, copy in resends.copies(readings)
    ]


def join(episodes: Iterable[Episode]) -> list[Episode]:
    """Merges episodes that overlap. The episodes passed in must not be used afterwards."""
    joined: list[Episode] = []
    for episode in sorted(episodes, key=attrgetter("gc_ref", "since")):
        last = joined[-1] if joined else None
        if last is None or last.gc_ref != episode.gc_ref or last.until < episode.since:
            joined.append(episode)
            continue
        last.until = max(last.until, episode.until)
        last.readings.update(episode.readings)
        if episode.calls or episode.reports or episode.moves:
            last.reports.update(episode.reports)
            last.moves.update(episode.moves)
            last.calls.update(episode.calls)
            last.placed.update(episode.placed)
            last.reports_placed.update(episode.reports_placed)
            last.marked.update(episode.marked)
    return joined
