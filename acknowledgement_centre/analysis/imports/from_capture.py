"""The confirmations in a capture of SIP, read as the listener would have read them."""

from datetime import UTC, datetime, timedelta

from acknowledgement_centre.analysis.imports.duplicates import Record, report_of, request_of
from acknowledgement_centre.analysis.imports.tables import YEARS
from acknowledgement_centre.analysis.imports.wire.invites import Invite, invites
from acknowledgement_centre.analysis.imports.wire.pcap import Damaged
from acknowledgement_centre.confirmations.intake import Arrival
from acknowledgement_centre.confirmations.models import Transport
from acknowledgement_centre.confirmations.sip.arrivals import arrivals
from acknowledgement_centre.confirmations.wire.sip.message import NotSip, parse
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.sip.transactions import TIMER_H
from acknowledgement_centre.confirmations.wire.uui import TAG_INITIATOR, TAG_RECEIVER
from tabular import Problem, Refused

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIRST, _LAST = (datetime(y, 1, 1, tzinfo=UTC).timestamp() for y in (YEARS.start, YEARS.stop))
_CONFIRMATION = (bytes([0, TAG_RECEIVER]), bytes([0, TAG_INITIATOR]))


def records(capture: bytes, origin: str, notes: list[str]) -> list[Record]:
    """Raises `Refused`."""
    try:
        found, losses = invites(capture)
    except Damaged as error:
        raise Refused(f"The capture is damaged. {error}") from None
    kept = []
    first_sent: dict[object, int] = {}
    others = repeats = 0
    for invite in found:
        if not (inside := _confirmations(invite)):
            others += 1
            continue
        key = request_of(invite.data), *((arrival.msisdn, arrival.uui) for arrival in inside)
        if key in first_sent and invite.at - first_sent[key] <= 2 * TIMER_H * 10**6:
            repeats += 1
            continue
        first_sent[key] = invite.at
        at = _time(invite)
        for arrival in inside:
            arrival = arrival._replace(received_at=at, transport=Transport.FILE, origin=origin)
            report = report_of(arrival.uui, arrival.raw, arrival.fault)
            kept.append(Record(invite.packet, arrival, report))
    left = [f"Not read: {loss}: {count:,}." for loss, count in losses.items()]
    if others:
        left.append(f"INVITEs without a confirmation, left out: {others:,}.")
    if not kept:
        nothing = "The capture holds no confirmation in SIP over UDP or TCP. TLS cannot be read."
        raise Refused(" ".join([nothing, *left]))
    notes += ["Read as a capture: rows are packets, and arrival is the time of capture.", *left]
    if repeats:
        notes.append(f"Retransmitted INVITEs, counted once: {repeats:,}.")
    return kept


def _confirmations(invite: Invite) -> list[Arrival]:
    """Leaves out the ordinary calls that a capture also holds."""
    try:
        message = parse(invite.data)
    except NotSip:
        return []
    _, found = arrivals(message, invite.data, Flow(invite.host, invite.port, invite.reliable, ""))
    return [a for a in found if not a.fault or (a.uui or b"").startswith(_CONFIRMATION)]


def _time(invite: Invite) -> datetime:
    if not _FIRST * 10**6 <= invite.at < _LAST * 10**6:
        message = "Its time is not in the years 1990 to 2199. Correct the clock with editcap -t."
        raise Refused(Problem(invite.packet, None, message, unit="packet"))
    return _EPOCH + timedelta(microseconds=invite.at)
