"""Writes responses (RFC 3261, 8.2.6), and says where they go (18.2.2)."""

from typing import Any, NamedTuple

from acknowledgement_centre.confirmations.wire.sip.fields import Via
from acknowledgement_centre.confirmations.wire.sip.message import Message
from acknowledgement_centre.confirmations.wire.sip.user_to_user import verdicts

DEFAULT_PORT = 5060

_PHRASES = {
    100: "Trying",
    200: "OK",
    400: "Bad Request",
    403: "Forbidden",
    404: "Not Found",
    405: "Method Not Allowed",
    410: "Gone",
    420: "Bad Extension",
    480: "Temporarily Unavailable",
    481: "Call/Transaction Does Not Exist",
    486: "Busy Here",
    487: "Request Terminated",
    488: "Not Acceptable Here",
    500: "Server Internal Error",
    501: "Not Implemented",
    503: "Service Unavailable",
    505: "Version Not Supported",
    513: "Message Too Large",
    600: "Busy Everywhere",
    603: "Decline",
}
_REPEATED = (("From", "from"), ("Call-ID", "call-id"), ("CSeq", "cseq"))

RELEASE = "Reason: Q.850;cause=16\r\n"  # RFC 3326; normal call clearing
VERDICTS = verdicts(())  # marked as GSM-R's


class Flow(NamedTuple):
    """A transport connection, or a UDP path, to one peer."""

    host: str
    port: int
    reliable: bool  # TCP
    local: str  # our own host:port, as this peer reaches it
    handle: Any = None  # whatever the transport needs to send on this flow


def reply_port(via: Via | None, flow: Flow) -> int:
    """The sender may choose only the port: obeying `maddr` could send answers to a third party."""
    if via is None or "rport" in via.parameters:  # RFC 3581
        return flow.port
    return via.port or DEFAULT_PORT


def echo(request: Message, via: Via | None, flow: Flow) -> str:
    """The headers that a response repeats. To comes last and unended, ready for a tag."""
    headers = request.headers
    vias = headers.get("via", [])
    if via and (via.host != flow.host or "rport" in via.parameters):
        vias = [_stamped(via, flow), *vias[1:]]
    text = ""
    for line in vias:
        text += f"Via: {line}\r\n"
    for spelling, name in _REPEATED:
        if name in headers:
            text += f"{spelling}: {headers[name][0]}\r\n"
    return f"{text}To: {request.first('to')}"


def response(status: int, echoed: str, extra: str = "", body: str | bytes = "") -> bytes:
    """`extra` is whole header lines. A `body` of text is ASCII."""
    return (
        f"SIP/2.0 {status} {_PHRASES.get(status, 'Released')}\r\n{echoed}\r\n"
        f"{extra}Content-Length: {len(body)}\r\n\r\n"
    ).encode() + (body.encode() if isinstance(body, str) else body)


def _stamped(via: Via, flow: Flow) -> str:
    found = {**via.parameters, "received": flow.host}  # 18.2.1
    if "rport" in found:
        found["rport"] = str(flow.port)
    text = via.sent
    for name, value in found.items():
        text += f";{name}={value}" if value else f";{name}"
    return f"{text}, {via.others}" if via.others else text
