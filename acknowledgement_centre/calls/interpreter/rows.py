"""The rows of the derived tables, as the interpreter reads and writes them in bulk."""

import time
from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from acknowledgement_centre.calls import dispatcher_legs
from acknowledgement_centre.calls.correlation import retries
from acknowledgement_centre.calls.correlation.call_reports import LONGEST_RUN, Report
from acknowledgement_centre.calls.correlation.reported_calls import Found
from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.calls.interpreter.reading import Reading
from acknowledgement_centre.calls.interpreter.resends import RESENT


class CallRow(NamedTuple):
    id: int
    gc_ref: str
    started_at: datetime
    ended_at: datetime
    times_trusted: bool
    pl_call: int
    initiator_id: int | None
    confirmation_count: int
    declined_count: int
    last_received_at: datetime
    listed_at: datetime
    start_reported: bool
    end_reported: bool
    running: bool
    episode_from: datetime
    episode_to: datetime
    legs: list[dict[str, Any]] | None = None

    @property
    def shown(self) -> tuple[Any, ...]:
        """All but the episode's bounds."""
        return *self[:-3], self.legs


class Marks(NamedTuple):
    """What other messages can change in a confirmation whose attempts and call stay the same."""

    doubtful: bool
    resent: bool


UNMARKED = Marks(doubtful=False, resent=False)
CALL_TYPES = (
    *("int8", "text", "timestamptz", "timestamptz", "bool", "int2", "int8", "int4", "int4"),
    *("timestamptz", "timestamptz", "bool", "bool", "bool", "timestamptz", "timestamptz"),
    "jsonb",
)
CALL_COLUMNS = dict(zip(CallRow._fields, CALL_TYPES, strict=True))
CONFIRMATION_COLUMNS = {
    "id": "int8",
    "call_id": "int8",
    "msisdn": "text",
    "role": "text",
    "t_dur": "int4",
    "t_rel": "int8",
    "pl_call": "int2",
    "cause": "int2",
    "gc_ref": "text",
    "fnr": "text",
    "erec_sect_id": "int2[]",
    "erec_u_meth": "int2",
    "erec_v_stat": "int2",
    "erec_join": "bool",
    "erec_provisional": "bool",
    "latitude": "float8",
    "longitude": "float8",
    "received_at": "timestamptz",
    "started_at": "timestamptz",
    "ended_at": "timestamptz",
    "doubts": "varchar[]",
    "attempt_count": "int4",
    "origin": "text",
    "placement_doubtful": "bool",
}
REPORT_COLUMNS = {
    "message_id": "int8",
    "call_id": "int8",
    "event": "text",
    "at": "timestamptz",
    "msisdn": "text",
    "fnr": "text",
    "pl_call": "int2",
    "switch_call_id": "text",
}
ATTEMPT_COLUMNS = {"message_id": "int8", "confirmation_id": "int8"}
UNREADABLE_COLUMNS = {"message_id": "int8", "reason": "text"}


def moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def confirmation_id(attempts: list[Sighting]) -> int:
    return attempts[0].id if len(attempts) == 1 else min(attempt.id for attempt in attempts)


def first_attempt(attempts: list[Sighting]) -> Sighting:
    if len(attempts) == 1:
        return attempts[0]
    return min(attempts, key=lambda attempt: (attempt.received, attempt.id))


def _best_attempt(attempts: list[Sighting]) -> Sighting:
    """The attempt with the earliest estimate, because transit can only make an estimate later."""
    if len(attempts) == 1:
        return attempts[0]
    return min(attempts, key=lambda attempt: (not attempt.trusted, attempt.end, attempt.id))


def marks_of(attempts: list[Sighting], readings: Mapping[int, Reading], doubtful: bool) -> Marks:
    return Marks(doubtful, RESENT in readings[_best_attempt(attempts).id].doubts)


def confirmation_row(
    attempts: list[Sighting], call_id: int, readings: Mapping[int, Reading], doubtful: bool = False
) -> tuple[Any, ...]:
    if len(attempts) == 1:
        first = best = attempts[0]
        reading = readings[first.id]
        key, msisdn, count, origin = first.id, first.msisdn, 1, reading.origin
    else:
        first, best = first_attempt(attempts), _best_attempt(attempts)
        reading = readings[first.id]
        key, msisdn = confirmation_id(attempts), _msisdn(attempts)
        count, origin = _count_and_origin(attempts, readings)
    sectors, method, validation, joined, provisional = reading.erec
    latitude, longitude = reading.place or (None, None)
    return (
        key, call_id, msisdn, "initiator" if first.initiator else "receiver",
        first.t_dur, first.t_rel, reading.pl_call, first.cause, reading.gc_ref, first.fnr,
        sectors, method, validation, joined, provisional, latitude, longitude,
        moment(first.received), moment(best.start), moment(best.end),
        list(readings[best.id].doubts), count, origin, doubtful,
    )  # fmt: skip


def _msisdn(attempts: list[Sighting]) -> str:
    """The radio's own number in its fullest spelling, whichever attempt gave it."""
    fullest = max(
        attempts, key=lambda a: (a.msisdn == retries.radio(a), len(a.msisdn.lstrip("0")), a.msisdn)
    )
    return fullest.msisdn


def _count_and_origin(attempts: list[Sighting], readings: Mapping[int, Reading]) -> tuple[int, str]:
    """Counts attempts, without another centre's copies. If we received any, the origin is us."""
    heard = Counter((attempt.t_rel, readings[attempt.id].origin) for attempt in attempts)
    most = {t_rel: count for (t_rel, _), count in reversed(heard.most_common())}
    ours = any(not origin for _, origin in heard)
    return sum(most.values()), "" if ours else readings[first_attempt(attempts).id].origin


def report_row(report: Report, call_id: int) -> tuple[Any, ...]:
    return (
        *(report.id, call_id, report.event, moment(report.at)),
        *(report.msisdn, report.fnr, report.pl_call, report.switch_call_id),
    )


def call_row(
    call: Found,
    members: list[list[Sighting]],
    readings: Mapping[int, Reading],
    episode: tuple[datetime, datetime],
    now: float | None = None,
) -> CallRow:
    """A correction changes `members`, but neither the call's id nor its times."""
    own = firsts = {confirmation_id(each): first_attempt(each) for each in call.confirmations}
    if members is not call.confirmations:
        firsts = {confirmation_id(each): first_attempt(each) for each in members}
    span = call.span
    reports = {report.id: report for report in span.reports} if span else {}
    call_id = min([*own, *reports])
    source = reports.get(call_id) or readings[call_id]
    initiators = [
        (RESENT in readings[first.id].doubts, first.start, key)
        for key, first in firsts.items()
        if first.initiator
    ]
    initiator = min(initiators)[-1] if initiators else None
    if stated := [report.pl_call for report in reports.values() if report.pl_call is not None]:
        pl_call = stated[0]
    elif initiator is not None:
        pl_call = readings[firsts[initiator].id].pl_call
    else:
        votes = Counter(readings[first.id].pl_call for first in firsts.values())
        pl_call = max(votes, key=lambda level: (votes[level], level), default=0)
    arrivals = [attempt.received for attempts in members for attempt in attempts]
    listed = min(call.start, source.stored)
    running = call.open and (now or time.time()) < listed + LONGEST_RUN
    timed = any(first.trusted and not first.declined for first in own.values())
    bounded = span is not None and (span.end is not None or span.deserted or running)
    vouched = bounded and span is not None and span.credible
    return CallRow(
        id=call_id,
        gc_ref=source.gc_ref,
        started_at=moment(call.start),
        ended_at=moment(call.end),
        times_trusted=vouched or (timed and not call.contradicted),
        pl_call=pl_call,
        initiator_id=initiator,
        confirmation_count=len(firsts),
        declined_count=sum([first.declined for first in firsts.values()]),
        last_received_at=moment(max(arrivals or [r.received for r in reports.values()])),
        listed_at=moment(listed),
        start_reported=call.start_reported,
        end_reported=call.end_reported,
        running=running,
        episode_from=episode[0],
        episode_to=episode[1],
        legs=dispatcher_legs.to_json(span.legs) if span and span.legs else None,
    )
