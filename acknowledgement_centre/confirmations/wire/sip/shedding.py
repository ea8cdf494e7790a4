"""NACK-1 for an INVITE that there is no time to read, with no state kept (RFC 3261, 8.2.7).

It takes a fraction of the parser's time, since it knows only the usual spelling of the headers.
"""

import re
from functools import lru_cache

from acknowledgement_centre.confirmations.wire.sip.responses import (
    DEFAULT_PORT,
    RELEASE,
    Flow,
    response,
)
from acknowledgement_centre.confirmations.wire.sip.user_to_user import NAMES, verdicts
from acknowledgement_centre.confirmations.wire.uui import Answer

TAG = b"0"  # by which the ACK that follows is known, and dropped unread

_TOP_VIA = re.compile(
    rb"\r\nVia: SIP/2\.0/UDP ([\w.-]++|\[[0-9A-Fa-f:.]++\])(?::([0-9]{1,5}))?"
    rb"(?:(;rport)(?=[;\r])|;[\w.=%~+*!-]++)*(?=\r\n)"
)
_REPEATED = re.compile(rb"\r\n(?:Via|From|Call-I[Dd]|C[Ss]eq): [ -~]++")
_USER_TO_USER = re.compile(rb"\r\n((?:X-)?User-?[Tt]o-?User): ([ -~]++)")
_UNTAGGED_TO = re.compile(rb"\r\nTo: [ -=?-~]++>(?=\r\n)")


def refusal(data: bytes, flow: Flow, status: int) -> tuple[int, bytes] | None:
    """The port and the answer. None for anything but a new INVITE in the usual spelling."""
    if not data.startswith(b"INVITE ") or b"\x00" in data:  # ISUP is answered in a body
        return None
    head = data[: data.find(b"\r\n\r\n") + 2]
    top, to = _TOP_VIA.match(head, head.find(b"\r\nVia")), _UNTAGGED_TO.search(head)
    lines = _REPEATED.findall(head)
    values = _USER_TO_USER.findall(head)
    name = NAMES.get(values[0][0].decode().lower()) if len(values) == 1 else None
    if not (top and to and name) or len(lines) != head.count(b"\r\nVia: ") + 3:
        return None
    port, host, via = int(top[2] or DEFAULT_PORT), flow.host.encode(), top[0]
    if top[3]:  # RFC 3581
        port = flow.port
        via = b"%b=%d%b" % (head[top.start() : top.end(3)], port, head[top.end(3) : top.end()])
    if top[3] or top[1] != host:  # 18.2.1
        lines[lines.index(top[0])] = b"%b;received=%b" % (via, host)
    start, end = _frame(status, verdicts([values[0][1].decode()], name)[Answer.NACK_1])
    return (port, b"".join((start, *lines, to[0], end))) if 0 < port < 65536 else None


@lru_cache(256)
def _frame(status: int, verdict: str) -> tuple[bytes, bytes]:
    """What comes before and after the repeated headers. A 200 would open a dialog."""
    extra = RELEASE + verdict
    start, _, end = response(480 if status == 200 else status, "", extra).partition(b"\r\n")
    return start, b";tag=" + TAG + end
