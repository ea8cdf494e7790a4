"""Turns an INVITE into the rows that are its evidence."""

from datetime import UTC, datetime

from acknowledgement_centre.confirmations.intake import Arrival, judge
from acknowledgement_centre.confirmations.models import Transport
from acknowledgement_centre.confirmations.wire.sip import carriage
from acknowledgement_centre.confirmations.wire.sip.message import Message
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.sip.usual import UsualInvite
from acknowledgement_centre.confirmations.wire.uui import Answer, Unintelligible

_UDP, _TCP = Transport.SIP_UDP.value, Transport.SIP_TCP.value
_ACK = Answer.ACK  # looking up a member of an enum is slow


def host_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def arrivals(invite: Message, raw: bytes, flow: Flow) -> tuple[Answer, list[Arrival]]:
    """One row, unless the INVITE holds several confirmations: its one ACK covers them all."""
    answer, fault, values = judged(invite)
    now, transport = datetime.now(UTC), _TCP if flow.reliable else _UDP
    peer, caller = host_port(flow.host, flow.port), carriage.caller(invite)
    return answer, [
        Arrival(now, transport, peer, caller, uui, raw, answer, fault) for uui in values
    ]


def usual_arrivals(invite: UsualInvite, raw: bytes, flow: Flow) -> tuple[Answer, list[Arrival]]:
    now, transport = datetime.now(UTC), _TCP if flow.reliable else _UDP
    peer = host_port(flow.host, flow.port)
    return _ACK, [Arrival(now, transport, peer, invite.caller, invite.uui, raw, _ACK, "")]


def judged(invite: Message) -> tuple[Answer, str, list[bytes] | list[None]]:
    """The verdict, the reason for a refusal, and the contents to store."""
    if invite.fault:
        return Answer.NACK_2, f"The INVITE is malformed. {invite.fault}.", [None]
    try:
        marked, plain = carriage.contents(invite)
    except Unintelligible as fault:
        return Answer.NACK_2, str(fault), [None]
    for values in (marked, plain):
        if sound := [uui for uui in values if not judge(uui)[1]]:
            return Answer.ACK, "", sound
    first = (marked or plain)[0]
    return *judge(first), [first]
