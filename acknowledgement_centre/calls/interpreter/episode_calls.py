"""An episode's calls: from its confirmations, then the switch's reports, then corrections."""

from acknowledgement_centre.calls.correlation import border_crossings, reported_calls, spans
from acknowledgement_centre.calls.correlation.grouping import correlate
from acknowledgement_centre.calls.correlation.reported_calls import Found
from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.calls.interpreter import resends
from acknowledgement_centre.calls.interpreter.episodes import Episode
from acknowledgement_centre.calls.interpreter.reading import Reading

Members = list[list[Sighting]]


def find(episode: Episode) -> list[tuple[Found, Members]]:
    """Each call as the evidence gives it, with the confirmations that it holds once corrected.

    The episode's readings of suspected copies gain their doubt.
    """
    readings = episode.readings
    readings |= (copies := resends.distrust(readings))
    groups = correlate([reading.sighting for reading in readings.values()])
    if len(groups) > 1 and (origins := {k: r.origin for k, r in readings.items() if r.origin}):
        groups = border_crossings.join_parts(groups, origins)
    if episode.reports:
        calls = reported_calls.attach(groups, spans.spans_of(episode.reports.values()))
    else:
        calls = [Found.of(group) for group in groups]
    if copies:
        calls = [_with_copies(call, copies) for call in calls]
    if not episode.moves:
        return [(call, call.confirmations) for call in calls]
    corrected = zip(calls, _corrected(calls, episode), strict=True)
    return [(call, members) for call, members in corrected if members or call.span]


def _with_copies(call: Found, copies: dict[int, Reading]) -> Found:
    """A suspected copy that is alone in a call may belong to the earlier call instead."""
    confirmations = resends.fold(call.confirmations, copies)
    alone = {each[0].id for each in confirmations if each[0].id in copies}
    return call._replace(confirmations=confirmations, doubtful=call.doubtful | alone)


def doubtful(call: Found, attempts: list[Sighting], episode: Episode) -> bool:
    """The doubtful placements. A confirmation that an analyst has moved is no longer doubtful."""
    moves = [episode.moves[a.id] for a in attempts if a.id in episode.moves]
    moved = bool(moves) and max(moves).target is not None
    return not moved and any(attempt.id in call.doubtful for attempt in attempts)


def _corrected(calls: list[Found], episode: Episode) -> list[Members]:
    homes: dict[int | None, int] = {}
    for place, call in enumerate(calls):
        homes |= {attempt.id: place for attempts in call.confirmations for attempt in attempts}
        homes |= {report.id: place for report in (call.span.reports if call.span else ())}
    members: list[Members] = [[] for _ in calls]
    for place, call in enumerate(calls):
        for attempts in call.confirmations:
            moves = [episode.moves[a.id] for a in attempts if a.id in episode.moves]
            members[homes.get(max(moves).target, place) if moves else place].append(attempts)
    return members
