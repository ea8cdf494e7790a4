"""Finds the imported attempts that are stored already, whatever their format and origin."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import F, Func, Q, TextField, Value

from ac_core.db import locks
from ac_core.db.locks import Lock
from acknowledgement_centre.confirmations.delivery import decoded_fields
from acknowledgement_centre.confirmations.intake import Arrival
from acknowledgement_centre.confirmations.models import Kind, Message
from acknowledgement_centre.confirmations.wire import hep, uui
from acknowledgement_centre.confirmations.wire.sip.message import NotSip, parse

SAME_MOMENT = 1.0  # seconds; a spreadsheet drops the fraction
CLOCKS_DIFFER = 5.0  # half of T_ACK (FIS 5.1), after which a radio tries again
CAPTURE_CLOCK = 3600.0  # for the very same SIP request

Key = tuple[Any, ...]


class Record(NamedTuple):
    """An imported attempt, with its row or packet, and its decoded report if it has one."""

    row: int | None
    arrival: Arrival
    report: uui.Report | None


def report_of(octets: bytes | None, raw: bytes, fault: str) -> uui.Report | None:
    if octets is not None:
        with suppress(uui.Unintelligible):
            return uui.decode(octets)
    elif not fault:
        return report_from(decoded_fields(raw))
    return None


def report_from(fields: dict[str, Any]) -> uui.Report:
    core = (fields[name] for name in ("t_dur", "t_rel", "pl_call", "cause", "gc_ref"))
    return uui.Report(fields["role"] == "initiator", *core, fnr=fields.get("fnr") or "")  # type: ignore[misc]


def held(records: Sequence[Record], *, leeway: float = CLOCKS_DIFFER) -> set[int]:
    """The positions of the records that are stored already, or that repeat an earlier one.

    Within a transaction, the answer holds until its end: other imports wait.
    """
    if connection.in_atomic_block:
        locks.take(Lock.EVIDENCE_IMPORT)
    known: set[int] = set()
    for kind, find in (
        (Kind.CONFIRMATION, partial(_held_attempts, leeway=leeway)),
        (Kind.SIGNALLING, _held_signalling),
    ):
        if places := [i for i, record in enumerate(records) if record.arrival.kind == kind]:
            known |= {places[index] for index in find([records[i] for i in places])}
    return known


def _held_signalling(records: Sequence[Record]) -> set[int]:
    """The same SIP message is the same call event, whether it was mirrored or captured."""
    stored = defaultdict(list)
    messages = Message.objects.filter(kind=Kind.SIGNALLING, received_at__range=_period(records))
    for at, raw in messages.values_list("received_at", "raw").iterator():
        with suppress(hep.NotHep):
            stored[hep.decode(bytes(raw)).payload].append(at)
    return {
        index
        for index, (_, arrival, _) in enumerate(records)
        for at in stored.get(hep.decode(arrival.raw).payload, ())
        if abs(at - arrival.received_at).total_seconds() <= CAPTURE_CLOCK
    }


def _held_attempts(records: Sequence[Record], leeway: float) -> set[int]:
    times = [record.arrival.received_at.timestamp() for record in records]
    alike: defaultdict[Key, list[int]] = defaultdict(list)
    requests: defaultdict[Key, list[int]] = defaultdict(list)
    known = set()
    for index in sorted(range(len(records)), key=times.__getitem__):
        _, arrival, report = records[index]
        key = _key(arrival.msisdn, report, arrival.uui)
        since = bisect_right(alike[key], times[index] - SAME_MOMENT, key=times.__getitem__)
        if any(_may_be_one(report, records[other].report) for other in alike[key][since:]):
            known.add(index)
            continue
        alike[key].append(index)
        if request := request_of(arrival.raw):
            requests[key, request].append(index)

    pairs = []
    for message, at, key, raw, report in _stored(records):
        if not (near := alike.get(key)):
            continue
        first = bisect_left(near, at - leeway, key=times.__getitem__)
        last = bisect_right(near, at + leeway, key=times.__getitem__)
        same = requests.get((key, request_of(raw)), []) if requests else []
        pairs += [(0, abs(times[i] - at), i, message) for i in same]
        close = (i for i in near[first:last] if _may_be_one(report, records[i].report))
        pairs += [(1, abs(times[i] - at), i, message) for i in close]
    # A stored message matches only the nearest record, so a quick retry is not lost.
    used = set()
    for _, apart, index, message in sorted(pairs):
        if index not in known and message not in used and apart <= CAPTURE_CLOCK:
            known.add(index)
            used.add(message)
    return known


def request_of(raw: bytes) -> tuple[str, int] | None:
    """What stays the same when an INVITE is sent again, or passes a proxy (RFC 3261, 8.1.1)."""
    if raw.startswith(b"{"):
        return None
    try:
        message = parse(raw)
    except NotSip:
        return None
    return message.first("call-id"), message.sequence


def _key(msisdn: str, report: uui.Report | None, octets: bytes | None) -> Key:
    """Uses only fields that every format carries, without zeros that a spreadsheet may strip."""
    if report is None:
        return msisdn.lstrip("0"), octets
    radio = msisdn.lstrip("0") or f"fnr {report.fnr.lstrip('0')}"
    timers = report.t_dur, report.t_rel
    return radio, report.initiator, *timers, report.pl_call, report.cause, int(report.gc_ref)


def _may_be_one(first: uui.Report | None, second: uui.Report | None) -> bool:
    """Trains behind one trunk number differ in their functional numbers, where both are known."""
    one, other = (report.fnr.lstrip("0") if report else "" for report in (first, second))
    return one.endswith(other) or other.endswith(one)


def _stored(
    records: Sequence[Record],
) -> Iterator[tuple[int, float, Key, bytes, uui.Report | None]]:
    """A record without an MSISDN, as on the A interface, is known by its functional number."""
    nameless = {a.uui for _, a, report in records if report and report.fnr and not a.msisdn}
    nameless.discard(None)
    messages = Message.objects.alias(
        radio=Func(F("msisdn"), Value("0"), function="ltrim", output_field=TextField())
    ).filter(
        Q(radio__in={record.arrival.msisdn.lstrip("0") for record in records})
        | Q(uui__in=nameless),
        kind=Kind.CONFIRMATION,
        received_at__range=_period(records),
    )
    rows = messages.values_list("id", "received_at", "msisdn", "uui", "raw", "fault")
    for message, at, msisdn, content, raw, fault in rows.iterator():
        octets = None if content is None else bytes(content)
        report = report_of(octets, bytes(raw), fault)
        for radio in {msisdn, ""} if octets in nameless else {msisdn}:
            yield message, at.timestamp(), _key(radio, report, octets), bytes(raw), report


def _period(records: Sequence[Record]) -> tuple[datetime, datetime]:
    times = [record.arrival.received_at for record in records]
    margin = timedelta(seconds=CAPTURE_CLOCK)
    return min(times) - margin, max(times) + margin
