"""Reads one stored message, and works out when its radio was in the call."""

from dataclasses import replace
from typing import NamedTuple

from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.correlation.call_reports import Report
from acknowledgement_centre.calls.correlation.sighting import Sighting, stays_out
from acknowledgement_centre.calls.correlation.spans import LEG
from acknowledgement_centre.calls.interpreter import callers
from acknowledgement_centre.calls.models import Doubt
from acknowledgement_centre.confirmations.delivery import decoded_fields
from acknowledgement_centre.confirmations.hep.arrivals import stored_signal
from acknowledgement_centre.confirmations.models import Kind
from acknowledgement_centre.confirmations.sip.arrivals import judged
from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Erec, Layout

CLOCK_TOLERANCE = 60.0  # seconds by which a gateway's clock may run ahead unremarked
LONGEST_REREAD = 8192  # bytes; a batch of longer requests would take too much memory

# A request may name its caller in several ways. JSON is needed only when it holds the fields.
MESSAGE_COLUMNS = f"""
    m.id, date_part('epoch', m.received_at), date_part('epoch', m.stored_at), m.msisdn, m.uui,
    CASE WHEN m.uui IS NULL OR (m.transport <> 'http' AND octet_length(m.raw) <= {LONGEST_REREAD})
        THEN m.raw END,
    m.fault, m.kind, m.origin,
    m.transport = 'file' OR m.origin <> ''
        OR (m.transport = 'http' AND position('"received_at":"'::bytea IN m.raw) > 0),
    m.peer
"""
StoredMessage = tuple[int, float, float, str, bytes | None, bytes | None, str, str, str, bool, str]
KIND = 7  # its place in a StoredMessage
REPORT_KINDS = (Kind.CALL_EVENT.value, Kind.SIGNALLING.value)
# Sectors, update method, validation status, joined, and whether these are provisional.
ErecFields = tuple[list[int] | None, int | None, int | None, bool | None, bool]
_NO_EREC: ErecFields = (None, None, None, None, False)


class Reading(NamedTuple):
    sighting: Sighting
    gc_ref: str
    pl_call: int
    erec: ErecFields
    place: tuple[float, float] | None
    doubts: tuple[str, ...]
    stored: float
    origin: str
    dated: bool = False  # whoever delivered it stated when it had arrived


def read(message: StoredMessage, layout: Layout) -> Reading:
    """Raises `Unintelligible` when the message holds no confirmation."""
    message_id, received, stored, msisdn, octets, raw, fault, _, origin = message[:9]
    dated, peer = message[9:] or (False, "")  # a released caller gives neither
    if fault and (invite := callers.invite_in(raw)):
        octets = judged(invite)[2][0] or octets  # an earlier version may have refused its spelling
    if octets is not None:
        fields = uui.decode_fields(octets, layout)
        erec = _erec_fields(fields[7], layout)
    elif raw is not None and not fault:
        fields, erec = _from_json(raw)
    else:
        raise uui.Unintelligible(fault)
    initiator, t_dur, t_rel, pl_call, cause, gc_ref, fnr, _, position, _ = fields

    doubts: tuple[str, ...] = ()
    since, duration = t_rel / 10, t_dur / 10
    if cause & uui.CAUSE_POWER_LOST:
        doubts += (Doubt.POWER_LOST.value,)
    if t_dur == uui.T_DUR_MAX:
        doubts += (Doubt.T_DUR_SATURATED.value,)
        duration = 0
    if t_rel == uui.T_REL_MAX:
        doubts += (Doubt.T_REL_SATURATED.value,)
        since = 0
    if received > stored + CLOCK_TOLERANCE:
        doubts += (Doubt.ARRIVAL_IN_FUTURE.value,)

    msisdn = callers.msisdn_of(msisdn, raw, peer, fnr, origin)
    end = received - since
    sighting = Sighting(
        message_id, msisdn, fnr, initiator,
        t_dur, t_rel, cause, stays_out(initiator, t_dur, erec[3]),
        received, end - duration, end, not doubts,
    )  # fmt: skip
    place = (position.latitude, position.longitude) if position else None
    return Reading(sighting, gc_ref, pl_call, erec, place, doubts, stored, origin, dated)


def read_report(message: StoredMessage) -> Report:
    message_id, received, stored, msisdn, _, raw, _, _, origin, *_ = message
    if message[KIND] == Kind.SIGNALLING:
        signal = stored_signal(raw or b"")
        signal = replace(signal, msisdn=callers.respelled(signal.msisdn, origin))
        head = message_id, signal.gc_ref, LEG, received, True, signal.call_id
        return Report(*head, signal.msisdn, signal.fnr, signal.pl_call, received, stored, signal)
    fields = call_events.stored_fields(raw or b"")
    at = fields.get("at")
    return Report(
        id=message_id,
        gc_ref=fields["gc_ref"],
        event=fields["event"],
        at=at.timestamp() if at else received,
        stated=at is not None,
        switch_call_id=fields.get("switch_call_id") or "",
        msisdn=callers.respelled(msisdn, origin),
        fnr=fields.get("fnr") or "",
        pl_call=fields.get("pl_call"),
        received=received,
        stored=stored,
    )


def _erec_fields(erec: Erec | None, layout: Layout) -> ErecFields:
    if erec is None:
        return _NO_EREC
    return list(erec.sectors), erec.method, erec.validation, erec.joined, not layout.confirmed


def _from_json(raw: bytes) -> tuple[uui.Fields, ErecFields]:
    fields = decoded_fields(raw)
    report = (
        fields["role"] == "initiator",
        *(fields["t_dur"], fields["t_rel"], fields["pl_call"], fields["cause"], fields["gc_ref"]),
        *(fields.get("fnr") or "", None, None, ()),
    )
    return report, (
        fields.get("erec_sect_id"),
        fields.get("erec_u_meth"),
        fields.get("erec_v_stat"),
        fields.get("erec_join"),
        False,
    )
