"""Works out an episode's calls afresh, and notes only what differs from the database."""

from dataclasses import dataclass, field
from typing import Any

from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.calls.interpreter import rows
from acknowledgement_centre.calls.interpreter.episode_calls import doubtful, find
from acknowledgement_centre.calls.interpreter.episodes import Episode
from acknowledgement_centre.calls.interpreter.reading import Reading


@dataclass(slots=True)
class Changes:
    """The rows to delete and to insert. A changed row is listed both as stale and as new."""

    stale_calls: set[int] = field(default_factory=set)
    stale_confirmations: set[int] = field(default_factory=set)
    stale_reports: set[int] = field(default_factory=set)
    reports: list[tuple[Any, ...]] = field(default_factory=list)
    calls: list[rows.CallRow] = field(default_factory=list)
    confirmations: list[tuple[Any, ...]] = field(default_factory=list)
    attempts: list[tuple[int, int]] = field(default_factory=list)
    unreadable: list[tuple[int, str]] = field(default_factory=list)
    announced: set[int] = field(default_factory=set)  # calls that a board must read again


def rework(episode: Episode, changes: Changes, now: float | None = None) -> None:
    calls = [
        (call, held, part.readings, (rows.moment(part.since), rows.moment(part.until)))
        for part in episode.parts()
        for call, held in find(part)
    ]
    placed: dict[int, tuple[int, int]] = {}
    members: list[tuple[tuple[int, int], list[Sighting], dict[int, Reading], bool]] = []
    touched: set[tuple[int, int]] = set()
    gone = set(episode.calls)
    for call, held, readings, bounds in calls:
        row = rows.call_row(call, held, readings, bounds, now)
        gone.discard(row.id)
        if row != (before := episode.calls.get(row.id)):
            changes.calls.append(row)
            if before is not None:
                changes.stale_calls.add(row.id)
            if before is None or before.shown != row.shown:
                changes.announced.add(row.id)
        # Which mirrored message starts or ends a call depends on all the others.
        new_legs = before is not None and before.legs != row.legs
        for report in call.span.reports if call.span else ():
            if new_legs or episode.reports_placed.get(report.id) != row.id:
                changes.stale_reports.add(report.id)
                changes.reports.append(rows.report_row(report, row.id))
                changes.announced.add(row.id)
        for attempts in held:
            place = rows.confirmation_id(attempts), row.id
            in_doubt = bool(call.doubtful) and doubtful(call, attempts, episode)
            members.append((place, attempts, readings, in_doubt))
            # A copy is always in doubt or moved, so most confirmations need no closer look.
            if in_doubt or episode.marked or episode.moves:
                marks = rows.marks_of(attempts, readings, in_doubt)
                if marks != episode.marked.get(place[0], rows.UNMARKED):
                    touched.add(place)
            for attempt in attempts:
                placed[attempt.id] = place
    changes.stale_reports |= episode.reports_placed.keys() - episode.reports.keys()
    changes.stale_calls |= gone
    changes.announced |= gone

    # A confirmation also changes when it gains an attempt, loses one, or moves to another call.
    for message_id, place in placed.items():
        if place != (was := episode.placed.get(message_id)):
            touched.update([place, was or place])
    for confirmation_id, call_id in touched:
        changes.announced.add(call_id)
        if confirmation_id in episode.placed:
            changes.stale_confirmations.add(confirmation_id)
    for place, attempts, readings, in_doubt in members:
        if place in touched:
            changes.confirmations.append(
                rows.confirmation_row(attempts, place[1], readings, in_doubt)
            )
            changes.attempts += [(attempt.id, place[0]) for attempt in attempts]
