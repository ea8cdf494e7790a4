"""Accepts a call and hangs up, for a switch that does not pass on User-to-User in a refusal."""

import re
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire.sip.fields import address, items
from acknowledgement_centre.confirmations.wire.sip.message import Message
from acknowledgement_centre.confirmations.wire.sip.responses import RELEASE, Flow

SDP = "Content-Type: application/sdp\r\n"

_MEDIA = re.compile(rb"^m=([!-~]++) [0-9/]++ ([!-~]++ [!-~]++)", re.MULTILINE)
_URI = re.compile(r"(?:sips?|tel):[!-~]++", re.IGNORECASE)


class Dialog(NamedTuple):
    headers: str  # of the 200
    session: str  # its body
    bye_head: str

    def bye(self, verdict: str, body: bytes = b"") -> bytes:
        head = f"{self.bye_head}{RELEASE}{verdict}Content-Length: {len(body)}\r\n\r\n"
        return head.encode() + body


def accept(invite: Message, flow: Flow, tag: str) -> Dialog:
    transport = "TCP" if flow.reliable else "UDP"
    routes = invite.headers.get("record-route", [])  # RFC 3261, 12.1.1
    headers = "".join(f"Record-Route: {route}\r\n" for route in routes)
    headers += f"Contact: <sip:1612@{flow.local};transport={transport.lower()}>\r\n"
    headers += SDP
    bye_head = (
        f"BYE {_target(invite, flow)} SIP/2.0\r\n"
        f"Via: SIP/2.0/{transport} {flow.local};branch=z9hG4bK{tag};rport\r\n"
        + "".join(f"Route: {route}\r\n" for route in routes)
        + f"Max-Forwards: 70\r\nFrom: {invite.first('to')};tag={tag}\r\n"
        f"To: {invite.first('from')}\r\nCall-ID: {invite.first('call-id')}\r\nCSeq: 1 BYE\r\n"
    )
    return Dialog(headers, _session(invite.body, flow), bye_head)


def _target(invite: Message, flow: Flow) -> str:
    for value in [*items(invite.headers.get("contact", [])), invite.first("from")]:
        if _URI.fullmatch(uri := address(value)[0]):
            return uri
    return f"sip:[{flow.host}]" if ":" in flow.host else f"sip:{flow.host}"


def _session(offer: bytes, flow: Flow) -> str:
    """Declines every stream (RFC 3264, 6). To no offer, this is an offer of no streams (5)."""
    host = flow.local.rpartition(":")[0].strip("[]")
    origin = f"IN {'IP6' if ':' in host else 'IP4'} {host}"
    declined = b"".join(b"m=%s 0 %s\r\n" % stream for stream in _MEDIA.findall(offer))
    return f"v=0\r\no=- 0 0 {origin}\r\ns=-\r\nc={origin}\r\nt=0 0\r\n{declined.decode()}"
