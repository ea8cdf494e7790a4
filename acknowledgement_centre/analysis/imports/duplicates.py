"""Finds the imported attempts that are stored already, whatever their format and origin."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import F, Func, TextField, Value

from ac_core.db import locks
from ac_core.db.locks import Lock
from acknowledgement_centre.confirmations.delivery import decoded_fields
from acknowledgement_centre.confirmations.intake import Arrival
from acknowledgement_centre.confirmations.models import Kind, Message
from acknowledgement_centre.confirmations.wire import uui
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
    times = [record.arrival.received_at.timestamp() for record in records]
    alike: defaultdict[Key, list[int]] = defaultdict(list)
    requests: defaultdict[Key, list[int]] = defaultdict(list)
    known = set()
    for index in sorted(range(len(records)), key=times.__getitem__):
        _, arrival, report = records[index]
        key = _key(arrival.msisdn, report, arrival.uui)
        if alike[key] and times[index] - times[alike[key][-1]] < SAME_MOMENT:
            known.add(index)
            continue
        alike[key].append(index)
        if request := request_of(arrival.raw):
            requests[key, request].append(index)

    pairs = []
    for message, at, key, raw in _stored(records):
        if not (near := alike.get(key)):
            continue
        first = bisect_left(near, at - leeway, key=times.__getitem__)
        last = bisect_right(near, at + leeway, key=times.__getitem__)
        same = requests.get((key, request_of(raw)), []) if requests else []
        pairs += [(0, abs(times[i] - at), i, message) for i in same]
        pairs += [(1, abs(times[i] - at), i, message) for i in near[first:last]]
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


def _stored(records: Sequence[Record]) -> Iterator[tuple[int, float, Key, bytes]]:
    if not records:
        return
    times = [record.arrival.received_at for record in records]
    margin = timedelta(seconds=CAPTURE_CLOCK)
    messages = Message.objects.alias(
        radio=Func(F("msisdn"), Value("0"), function="ltrim", output_field=TextField())
    ).filter(
        kind=Kind.CONFIRMATION,
        received_at__range=(min(times) - margin, max(times) + margin),
        radio__in={record.arrival.msisdn.lstrip("0") for record in records},
    )
    rows = messages.values_list("id", "received_at", "msisdn", "uui", "raw", "fault")
    for message, at, msisdn, content, raw, fault in rows.iterator():
        octets = None if content is None else bytes(content)
        key = _key(msisdn, report_of(octets, bytes(raw), fault), octets)
        yield message, at.timestamp(), key, bytes(raw)
