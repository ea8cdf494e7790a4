"""The attempts in captures: each of them once, with the answer that its radio got."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice, takewhile

from acknowledgement_centre.analysis.imports.capture_files import Capture
from acknowledgement_centre.analysis.imports.duplicates import CLOCKS_DIFFER
from acknowledgement_centre.analysis.imports.wire.messages import Captured
from acknowledgement_centre.analysis.imports.wire.signals import Signal
from acknowledgement_centre.confirmations.intake import Arrival, judge
from acknowledgement_centre.confirmations.models import Transport
from acknowledgement_centre.confirmations.sip.arrivals import arrivals
from acknowledgement_centre.confirmations.wire.callers import same_msisdn
from acknowledgement_centre.confirmations.wire.sip.carriage import carried
from acknowledgement_centre.confirmations.wire.sip.fields import top_via
from acknowledgement_centre.confirmations.wire.sip.message import NotSip, parse
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.sip.transactions import TIMER_H
from acknowledgement_centre.confirmations.wire.uui import (
    TAG_INITIATOR,
    TAG_RECEIVER,
    Answer,
)

RETRANSMISSION = round(2 * TIMER_H * 10**6)  # microseconds within which a copy counts once
_T_ACK = 10 * 10**6  # FIS 5.1
_CONFIRMATION = (bytes([0, TAG_RECEIVER]), bytes([0, TAG_INITIATOR]))
_SIP = "SIP"
_SEARCHED = 100  # earlier attempts, so that no capture costs quadratic time

# The protocol, the call or the two ends of the link, and the circuit if it is known.
Call = tuple[str, object, str]


@dataclass(slots=True)
class Seen:
    """A message in a capture that holds confirmations, or an answer, or neither."""

    capture: Capture
    packet: int
    at: int  # microseconds since 1970
    captured_at: int  # differs where HEP states the time
    call: Call
    arrivals: list[Arrival]
    answer: Answer | None = None
    sequence: int = 0  # of a SIP request
    branch: str = ""  # of a SIP request on one hop
    answered_by: "Seen | None" = None


@dataclass(slots=True)
class Attempts:
    kept: list[Seen]
    other_calls: int = 0
    repeats: int = 0
    further_legs: int = 0


def attempts(captures: Iterable[Capture]) -> Attempts:
    found = Attempts([])
    seen = [s for capture in captures for s in _in_capture(capture)]
    calls: defaultdict[Call, list[Seen]] = defaultdict(list)
    first_sent: dict[object, Seen] = {}
    for message in sorted(seen, key=lambda s: (s.at, s.packet)):
        if message.answer:
            _match(message, calls[message.call])
        elif not message.arrivals:
            found.other_calls += 1
        else:
            key = message.call, message.sequence, *((a.msisdn, a.uui) for a in message.arrivals)
            if key in first_sent and _repeats(message, first_sent[key]):
                found.repeats += 1
                continue
            first_sent[key] = message
            calls[message.call].append(message)
            found.kept.append(message)
    distinct = _one_leg_each(found.kept)
    found.further_legs, found.kept = len(found.kept) - len(distinct), distinct
    return found


def _answer_in(uui: bytes) -> Answer | None:
    """FIS 6, entry 3: the answer is one octet, where a confirmation has a length and content."""
    if len(uui) != 3 or not uui.startswith(_CONFIRMATION):
        return None
    return Answer.ACK if uui[2] == 0 else Answer.NACK_1 if uui[2] < 0x80 else Answer.NACK_2


def _in_capture(capture: Capture) -> Iterator[Seen]:
    for captured in capture.messages:
        if seen := _in_sip(capture, captured):
            yield seen
    for signal in capture.signals:
        yield _in_signal(capture, signal)


def _in_sip(capture: Capture, captured: Captured) -> Seen | None:
    try:
        message = parse(captured.data)
    except NotSip:
        return None
    inside, answer = [], None
    if message.method == "INVITE" and not message.status:
        _, found = arrivals(message, captured.data, Flow(*captured.source, captured.reliable, ""))
        inside = list(filter(_is_confirmation, found))
    elif not (answer := next(filter(None, map(_answer_in, carried(message).contents)), None)):
        return None
    times, call = (captured.at, captured.captured_at), (_SIP, None, message.first("call-id"))
    seen = Seen(capture, captured.packet, *times, call, inside, answer)
    if message.method == "INVITE":  # the alternative is an answer in a BYE
        via = top_via(message)
        seen.sequence = message.sequence
        seen.branch = via.parameters.get("branch", "") if via else ""
    return seen


def _in_signal(capture: Capture, signal: Signal) -> Seen:
    frame, protocol, source, destination, circuit, caller, uui = signal
    call = protocol, frozenset((source, destination)), circuit
    seen = Seen(capture, frame.number, frame.at, frame.at, call, [], _answer_in(uui))
    evidence = {"protocol": protocol, "link_type": frame.link, "frame": frame.data.hex()}
    fields = {"msisdn": caller, "uui": uui.hex().upper(), "source": evidence}
    raw = json.dumps(fields, separators=(",", ":")).encode()
    peer = f"{source or 'a link'} by {protocol}"
    arrival = Arrival(datetime.now(UTC), Transport.FILE, peer, caller, uui, raw, *judge(uui))
    if not seen.answer and _is_confirmation(arrival):
        seen.arrivals.append(arrival)
    return seen


def _is_confirmation(arrival: Arrival) -> bool:
    """Leaves out the ordinary calls that a capture also holds."""
    return not arrival.fault or (arrival.uui or b"").startswith(_CONFIRMATION)


def _repeats(message: Seen, first: Seen) -> bool:
    """By either clock, since a capture may hold a request and HEP's mirror of it."""
    apart = message.at - first.at, abs(message.captured_at - first.captured_at)
    return min(apart) <= RETRANSMISSION


def _match(answer: Seen, earlier: Sequence[Seen]) -> None:
    if not answer.call[2]:
        # The link does not tell its calls apart, so the answer counts only if one call awaits it.
        recent = takewhile(lambda attempt: answer.at - attempt.at <= _T_ACK, reversed(earlier))
        if len(waiting := [a for a in islice(recent, _SEARCHED) if not a.answered_by]) == 1:
            waiting[0].answered_by = answer
        return
    for attempt in islice(reversed(earlier), _SEARCHED):
        if _repeats(answer, attempt) and answer.sequence in (0, attempt.sequence):
            # A proxy may try a second centre. The radio gets what passes the request's first hop.
            before = attempt.answered_by
            if not before or before.branch != attempt.branch:
                attempt.answered_by = answer
            return


def _one_leg_each(kept: list[Seen]) -> list[Seen]:
    """An attempt may pass the A interface, ISUP and SIP. The leg that names its caller is kept."""
    groups: defaultdict[object, list[list[Seen]]] = defaultdict(list)
    for seen in kept:
        alike = groups[tuple(arrival.uui for arrival in seen.arrivals)]
        for legs in alike[-_SEARCHED:]:
            if all(_is_another_leg(seen, leg) for leg in legs):
                legs.append(seen)
                break
        else:
            alike.append([seen])
    chosen = []
    for legs in (legs for alike in groups.values() for legs in alike):
        best = max(legs, key=lambda leg: (bool(leg.arrivals[0].msisdn), leg.call[0] == _SIP))
        best.answered_by = next((leg.answered_by for leg in legs if leg.answered_by), None)
        chosen.append(best)
    return sorted(chosen, key=lambda seen: (seen.at, seen.packet))


def _is_another_leg(seen: Seen, leg: Seen) -> bool:
    if seen.call[:2] == leg.call[:2] or seen.at - leg.at > CLOCKS_DIFFER * 10**6:
        return False
    first, second = seen.arrivals[0].msisdn, leg.arrivals[0].msisdn
    return not (first and second) or same_msisdn(first, second)
