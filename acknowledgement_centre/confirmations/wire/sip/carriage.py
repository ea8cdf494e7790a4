"""What any SIP message carries, whatever its spelling: user-to-user contents, and a caller."""

import re
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire import isup
from acknowledgement_centre.confirmations.wire.callers import UNSTATED
from acknowledgement_centre.confirmations.wire.sip import user_to_user
from acknowledgement_centre.confirmations.wire.sip.bodies import isup_of
from acknowledgement_centre.confirmations.wire.sip.identities import identities
from acknowledgement_centre.confirmations.wire.sip.message import Message
from acknowledgement_centre.confirmations.wire.uui import Unintelligible

_USUAL_CALLER = re.compile(r"<sip:(\+?)([1-9][0-9]{0,19})@[^;>]*+(?:;user=phone)?>[^,]*+")


class Carried(NamedTuple):
    contents: list[bytes]  # each from the protocol discriminator on; the likeliest first
    caller: str  # digits, or empty


def carried(message: Message) -> Carried:
    """For a request or a response. It never raises: what cannot be read is left out."""
    try:
        marked, plain = contents(message)
    except Unintelligible:
        marked, plain = [], []
    return Carried(list(dict.fromkeys(marked + plain)), caller(message))


def contents(message: Message) -> tuple[list[bytes], list[bytes]]:
    """The values marked as GSM-R, and the others, from headers and from ISUP.

    Raises `Unintelligible` when there is neither.
    """
    lines = user_to_user.lines_of(message)
    if not (body := isup_of(message)):
        return user_to_user.contents(lines)
    try:
        uui = isup.decode(body.octets).uui
        fault = "Neither a header nor the ISUP message has user-to-user information."
    except isup.NotIsup as error:
        uui, fault = None, str(error)
    try:
        marked, plain = user_to_user.contents(lines)
    except Unintelligible:
        if uui is None and lines:
            raise
        if uui is None:
            raise Unintelligible(fault) from None
        marked, plain = [], []
    if uui is not None and uui not in marked + plain:
        # It ranks with the best header, so that one ACK never covers a value that was not stored.
        (marked or plain).append(uui)
    return marked, plain


def caller(message: Message) -> str:
    """The MSISDN, as far as the message alone tells it. The operator's rules come later."""
    headers = message.headers
    asserted = headers["p-asserted-identity"][0] if "p-asserted-identity" in headers else None
    others = asserted is None and ("remote-party-id" in headers or isup_of(message))
    usual = "" if others else usual_caller(asserted, message.first("from"))
    return usual or UNSTATED.msisdn(identities(message))


def usual_caller(asserted: str | None, sender: str) -> str:
    """The MSISDN, if P-Asserted-Identity spells it plainly, or From does and stands alone."""
    usual = _USUAL_CALLER.fullmatch(sender if asserted is None else asserted)
    # Without a plus, a later identity may be fuller.
    return usual[2] if usual and (usual[1] or asserted is None) else ""
