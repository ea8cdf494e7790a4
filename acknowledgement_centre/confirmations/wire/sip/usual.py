"""Reads the usual INVITE with one pattern, in a third of the parser's time.

It takes only what leaves no choice: one sound confirmation, a plain caller, and headers in their
standard spelling. Anything else is left to the parser, which must agree wherever both apply.
"""

import re
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire.sip.carriage import usual_caller
from acknowledgement_centre.confirmations.wire.sip.fields import sent_by
from acknowledgement_centre.confirmations.wire.sip.responses import DEFAULT_PORT, Flow
from acknowledgement_centre.confirmations.wire.uui import begins_soundly

_TEXT = r"[!-~][ -~]*+(?<! )"
# `(?(n)(?!))` fails once group n has matched, and so refuses a header that is given twice.
_HEADERS = (
    r"Via: (?(1)(?!))(SIP/2\.0/[A-Z]{3} [\w.:\[\]-]{1,200}+)(;rport)?;branch=([\w.~-]++)"
    r"(?(2)|(;rport)?)",
    rf"From: (?(5)(?!))({_TEXT})",
    rf"To: (?(6)(?!))({_TEXT})(?<=>)",  # so it has no tag
    rf"Call-ID: (?(7)(?!))({_TEXT})",
    r"CSeq: (?(8)(?!))([0-9]{1,10}) INVITE",
    r"User-to-User: (?(9)(?!))(([0-9A-Fa-f]++);encoding=hex;content=gsmr-uui)",
    rf"P-Asserted-Identity: (?(11)(?!))({_TEXT})",
    r"Content-Length: (?(12)(?!))([0-9]{1,10})",
    "Content-Type: application/sdp",
    "Require: resource-priority",
    # None of these bears on a call that is released at once.
    "(?:Contact|Max-Forwards|Resource-Priority|Supported|Allow|Accept|User-Agent|Privacy|Date"
    "|Expires|Session-Expires|Min-SE|Route|Record-Route|P-Charging-Vector): [ -~]*+",
)
_INVITE = re.compile(rf"INVITE [!-~]++ SIP/2\.0\r\n(?:(?:{'|'.join(_HEADERS)})\r\n)*\r\n", re.ASCII)


class UsualInvite(NamedTuple):
    uui: bytes
    caller: str
    sent: tuple[str, int | None, str]  # the host, port and branch of its Via
    call_id: str
    sequence: int
    sender: str  # From
    values: tuple[str, ...]  # of P-Asserted-Identity, if there is one, and of User-to-User
    port: int  # as `responses.reply_port` gives it
    echoed: str  # as `responses.echo` gives it


def read(data: bytes, flow: Flow) -> UsualInvite | None:
    if not (found := _INVITE.match(data.decode("latin-1"))):
        return None
    sent, early, branch, late, sender, to, call_id, cseq, value, digits, asserted, length = (
        found.groups()
    )
    if not (sent and sender and to and call_id and cseq and value) or len(digits) % 2:
        return None
    if length and int(length) > len(data) - found.end():
        return None
    uui, caller, where = bytes.fromhex(digits), usual_caller(asserted, sender), sent_by(sent)
    if not (caller and where and begins_soundly(uui)):
        return None
    host, port = where
    if early:
        via = f"{sent};rport={flow.port};branch={branch};received={flow.host}"
    elif late:
        via = f"{sent};branch={branch};rport={flow.port};received={flow.host}"
    elif host != flow.host:
        via = f"{sent};branch={branch};received={flow.host}"
    else:
        via = f"{sent};branch={branch}"
    return UsualInvite(
        uui,
        caller,
        (host, port, branch),
        call_id,
        int(cseq),
        sender,
        (asserted, value) if asserted else (value,),
        flow.port if early or late else port or DEFAULT_PORT,
        f"Via: {via}\r\nFrom: {sender}\r\nCall-ID: {call_id}\r\nCSeq: {cseq} INVITE\r\nTo: {to}",
    )
