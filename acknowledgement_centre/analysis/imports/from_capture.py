"""The confirmations and call events in captures, read as the listeners would have read them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta

from acknowledgement_centre.analysis.imports import capture_files
from acknowledgement_centre.analysis.imports.capture_files import Capture
from acknowledgement_centre.analysis.imports.captured_attempts import (
    RETRANSMISSION,
    Attempts,
    Seen,
    attempts,
)
from acknowledgement_centre.analysis.imports.duplicates import Record, report_of
from acknowledgement_centre.analysis.imports.tables import YEARS
from acknowledgement_centre.analysis.imports.wire.messages import EPOCH, Captured
from acknowledgement_centre.confirmations.hep.arrivals import signalling_arrival
from acknowledgement_centre.confirmations.models import Transport
from acknowledgement_centre.confirmations.sip.arrivals import host_port
from acknowledgement_centre.confirmations.wire.uui import Answer
from tabular import Problem, Refused

_FIRST, _LAST = (datetime(y, 1, 1, tzinfo=UTC).timestamp() for y in (YEARS.start, YEARS.stop))
_HEP_ENDS = 2**32 * 10**6  # HEP counts seconds in four octets


def records(capture: bytes, origin: str, notes: list[str]) -> list[Record]:
    """The records of one capture. Raises `Refused`."""
    return records_of({"": capture}, origin, notes)


def records_of(files: Mapping[str, bytes], origin: str, notes: list[str]) -> list[Record]:
    """The records of several captures, by name. Raises `Refused`."""
    captures = capture_files.read(files)
    found = attempts(captures)
    kept = [record for seen in found.kept for record in _confirmations(seen, origin)]
    events = list(_call_events(captures, origin))
    account = [note for capture in captures for note in capture.notes]
    account += [f"{what}: {count:,}." for what, count in _counts(found, len(events)) if count]
    if not kept and not events:
        raise Refused(" ".join(["The capture holds no confirmation or call event.", *account]))
    notes += ["Read as a capture: rows are packets, and arrival is the time of capture.", *account]
    return kept + events


def _counts(found: Attempts, events: int) -> list[tuple[str, int]]:
    answers = [seen.answered_by and seen.answered_by.answer for seen in found.kept]
    refused = "which means that the centre of that time did not take them"
    return [
        ("Calls without a confirmation", found.other_calls),
        ("Retransmitted requests, counted once", found.repeats),
        ("Attempts seen again on another link, counted once", found.further_legs),
        (f"Attempts answered NACK-1, {refused}", answers.count(Answer.NACK_1)),
        ("Attempts answered NACK-2, which told the radio to give up", answers.count(Answer.NACK_2)),
        ("Attempts whose answer is not in the capture", answers.count(None)),
        ("Call events, from SIP between a switch and its dispatchers", events),
        (
            "Attempts that arrive at the time that HEP states",
            sum(s.at != s.captured_at for s in found.kept),
        ),
    ]


def _confirmations(seen: Seen, origin: str) -> Iterator[Record]:
    """The sealed `peer` says whether `answer` was seen, or is only what the content earns."""
    got, heard = seen.answered_by, "its answer was not captured"
    if got:
        heard = f"answered {got.answer} in {got.capture.place(got.packet)}"
    for arrival in seen.arrivals:
        arrival = arrival._replace(
            received_at=_time(seen),
            transport=Transport.FILE,
            peer=f"{_peer(arrival.peer, seen.capture)}; {heard}",
            answer=(got and got.answer) or arrival.answer,
            origin=origin,
        )
        yield Record(seen.packet, arrival, report_of(arrival.uui, arrival.raw, arrival.fault))


def _call_events(captures: Sequence[Capture], origin: str) -> Iterator[Record]:
    first_sent: dict[bytes, int] = {}
    found = ((message, capture) for capture in captures for message in capture.messages)
    for message, capture in sorted(found, key=lambda pair: (pair[0].at, pair[0].packet)):
        packet, at, source, destination, _, sip, _ = message
        if sip in first_sent and at - first_sent[sip] <= RETRANSMISSION:
            continue
        peer = _peer(host_port(*source), capture)
        # A clock that was never set is refused only if it timed something that would be stored.
        time = EPOCH + timedelta(microseconds=at if 0 < at < _HEP_ENDS else 0)
        if arrival := signalling_arrival(sip, time, source, destination, peer=peer, origin=origin):
            first_sent[sip] = at
            yield Record(packet, arrival._replace(received_at=_time(message)), None)


def _peer(sender: str, capture: Capture) -> str:
    return f"{sender} in {capture.name}" if capture.name else sender


def _time(message: Seen | Captured) -> datetime:
    if not _FIRST * 10**6 <= message.at < _LAST * 10**6:
        text = "Its time is not in the years 1990 to 2199. Correct the clock with editcap -t."
        raise Refused(Problem(message.packet, None, text, unit="packet"))
    return EPOCH + timedelta(microseconds=message.at)
