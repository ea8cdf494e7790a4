"""The rows of the derived tables, as the interpreter reads and writes them in bulk."""

from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from acknowledgement_centre.calls.interpreter.reading import Reading
from acknowledgement_centre.calls.sighting import Grouping, Sighting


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
    episode_from: datetime
    episode_to: datetime


CALL_TYPES = (
    *("int8", "text", "timestamptz", "timestamptz", "bool", "int2", "int8", "int4", "int4"),
    *["timestamptz"] * 4,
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


def confirmation_row(
    attempts: list[Sighting], call_id: int, readings: Mapping[int, Reading]
) -> tuple[Any, ...]:
    first = first_attempt(attempts)
    # Transit only ever adds, so the earliest estimate is the best.
    best = min(attempts, key=lambda attempt: (not attempt.trusted, attempt.end, attempt.id))
    reading = readings[first.id]
    return (
        *(confirmation_id(attempts), call_id, first.msisdn),
        "initiator" if first.initiator else "receiver",
        *(first.t_dur, first.t_rel, reading.pl_call, first.cause, reading.gc_ref, first.fnr),
        *reading.erec,
        *(reading.place or (None, None)),
        *(moment(first.received), moment(best.start), moment(best.end)),
        list(readings[best.id].doubts),
        len(attempts),
    )


def call_row(
    call: Grouping, readings: Mapping[int, Reading], episode: tuple[datetime, datetime]
) -> CallRow:
    firsts = {confirmation_id(attempts): first_attempt(attempts) for attempts in call.confirmations}
    initiators = [(first.start, key) for key, first in firsts.items() if first.initiator]
    initiator = min(initiators)[1] if initiators else None
    if initiator is not None:
        pl_call = readings[firsts[initiator].id].pl_call
    else:
        votes = Counter(readings[first.id].pl_call for first in firsts.values())
        pl_call = max(votes, key=lambda level: (votes[level], level))
    call_id = min(firsts)
    return CallRow(
        *(call_id, readings[call_id].gc_ref, moment(call.start), moment(call.end)),
        any(first.trusted and not first.declined for first in firsts.values()),
        *(pl_call, initiator, len(firsts)),
        sum([first.declined for first in firsts.values()]),
        moment(max([attempt.received for attempts in call.confirmations for attempt in attempts])),
        moment(min(call.start, readings[call_id].stored)),
        *episode,
    )
