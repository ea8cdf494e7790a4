"""Reads what one SIP message between a switch and a dispatcher says about a group call.

Every message of a dialogue repeats its From and To (RFC 3261, 12.2.1.1), so each one names its
group call. Nothing is remembered between messages, and a lost one costs no other.
"""

import re
from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import unquote

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.sip import fields
from acknowledgement_centre.confirmations.wire.sip.message import Message
from acknowledgement_centre.confirmations.wire.sip.user_to_user import contents

# EIRENE SRS 9.9.2: call type 5, a service area and a function code. That a switch presents this
# as the calling number, and how it marks the priority, are unverified.
GROUP_NUMBER = "50([0-9]{5})([0-9]{3})"
PRIORITY_HEADER = "Resource-Priority"
PRIORITIES = ("q735.0", "q735.1", "q735.2", "q735.3", "q735.4")  # eMLPP levels 0 to 4

_LONGEST = 128  # characters of any name that is kept
_OF_A_CALL = {"INVITE", "ACK", "CANCEL", "BYE", "PRACK", "UPDATE", "INFO"}
_USER = re.compile(r"\s*+(?:sips?:(?:([^;:@]*+)[^@]*+@)?([^;?]*+)|tel:([^;]*+))", re.IGNORECASE)
_SEPARATORS = str.maketrans("", "", "-.() ")  # RFC 3966, 5.1.1
_REFERENCE = re.compile("[0-9]{1,8}")
_NUMBER = re.compile(r"\+?([0-9]{1,15})")
_NORMAL_CAUSES = {("q.850", "16"), ("q.850", "31"), ("sip", "200")}  # RFC 3326
_LEVEL_0 = 5  # as PL_CALL


@dataclass(frozen=True, slots=True)
class Profile:
    """How a switch marks a group call."""

    group_number: re.Pattern[str] = re.compile(GROUP_NUMBER)
    priority_header: str = PRIORITY_HEADER
    priorities: tuple[str, ...] = PRIORITIES

    def reference(self, number: str) -> str:
        """The group call reference in a number, which the pattern's groups spell, or nothing."""
        found = self.group_number.fullmatch(number)
        digits = "".join(found.groups("")) if found else ""
        return digits if _REFERENCE.fullmatch(digits) else ""


class Step(StrEnum):
    INVITED = "invited"
    RINGING = "ringing"  # any provisional response
    ANSWERED = "answered"
    FAILED = "failed"
    CANCELLED = "cancelled"
    ACKNOWLEDGED = "acknowledged"
    HUNG_UP = "hung up"  # a BYE, or the response to one
    OTHER = "other"


@dataclass(frozen=True, slots=True)
class Signal:
    """One message of a dispatcher's leg of a group call."""

    gc_ref: str
    call_id: str
    dispatcher: str
    step: Step
    from_switch: bool  # the switch began the transaction that this message is part of
    status: int = 0  # of a response
    sequence: int = 1
    branch: str = ""  # names the transaction on this hop
    hops: int = 1  # how many Via values it has
    dialogue: str = ""  # the dispatcher's tag, which tells the branches of a fork apart
    normal: bool = True  # it gives no reason but normal clearing
    # What an INVITE from the switch says about who started the call.
    msisdn: str = ""
    fnr: str = ""
    pl_call: int | None = None


def read(message: Message, profile: Profile) -> Signal | None:
    """Gives None unless the message can be part of a group call."""
    call_id = message.first("call-id")
    if message.method not in _OF_A_CALL or not call_id:
        return None
    caller, called = message.first("from"), message.first("to")
    from_switch = bool(gc_ref := profile.reference(_party(caller)))
    if not (gc_ref := gc_ref or profile.reference(_party(called))):
        return None
    dispatcher, step, via = (
        called if from_switch else caller,
        _step(message),
        fields.top_via(message),
    )
    opening = step is Step.INVITED
    return Signal(
        gc_ref=gc_ref,
        call_id=call_id[:_LONGEST],
        dispatcher=_party(dispatcher),
        step=step,
        from_switch=from_switch,
        status=message.status,
        sequence=message.sequence,
        branch=via.parameters.get("branch", "") if via else "",
        hops=len(fields.items(message.headers.get("via", []))),
        dialogue=fields.tag(dispatcher) if dispatcher else "",
        normal=_is_normal(message),
        msisdn=_initiator(message, profile) if opening and from_switch else "",
        fnr=_functional_number(message) if opening else "",
        pl_call=_priority(message, profile) if opening else None,
    )


def only_asserted(message: Message, profile: Profile) -> bool:
    """Whether an INVITE that `read` passed over has a group's number as its asserted identity.

    The rest of such a dialogue does not repeat the number, and cannot be recognised.
    """
    return message.method == "INVITE" and any(map(profile.reference, _asserted(message)))


def _step(message: Message) -> Step:
    if message.method == "INVITE":
        if not message.status:
            to = message.first("to")
            return Step.OTHER if to and fields.tag(to) else Step.INVITED
        if message.status < 200:
            return Step.RINGING
        return Step.ANSWERED if message.status < 300 else Step.FAILED
    if message.method == "BYE":
        return Step.HUNG_UP
    if message.status:
        return Step.OTHER
    return {"CANCEL": Step.CANCELLED, "ACK": Step.ACKNOWLEDGED}.get(message.method, Step.OTHER)


def _party(value: str) -> str:
    """The user in an address, or its host if it has none. A number loses its separators."""
    found = _USER.match(fields.address(value)[0])
    if not found:
        return ""
    user = unquote(found[1] or found[3] or "")[:_LONGEST]
    if _NUMBER.fullmatch(digits := user.translate(_SEPARATORS)):
        return digits
    return "".join(filter(str.isprintable, user or (found[2] or "")[:_LONGEST]))


def _asserted(message: Message) -> list[str]:
    return list(map(_party, fields.items(message.headers.get("p-asserted-identity", []))))


def _initiator(invite: Message, profile: Profile) -> str:
    """Unverified: an asserted identity that is not the group's is that of the initiator."""
    numbers = (_NUMBER.fullmatch(n) for n in _asserted(invite) if not profile.reference(n))
    return next((number[1] for number in numbers if number), "")


def _functional_number(invite: Message) -> str:
    """Unverified: it comes as in a confirmation, in tag 5 of the user-to-user content."""
    try:
        marked, plain = contents(invite.headers.get("user-to-user", []))
    except uui.Unintelligible:
        return ""
    return next(filter(None, map(uui.functional_number, marked + plain)), "")[:_LONGEST]


def _priority(invite: Message, profile: Profile) -> int | None:
    lines = invite.headers.get(profile.priority_header.lower(), [])
    given = {value.lower() for value in fields.items(lines)}
    levels = (n for n, value in enumerate(profile.priorities) if value.lower() in given)
    return next((_LEVEL_0 - level for level in levels), None)


def _is_normal(message: Message) -> bool:
    reasons = (value.partition(";") for value in fields.items(message.headers.get("reason", [])))
    return all(
        (protocol.strip().lower(), fields.parameters(rest).get("cause")) in _NORMAL_CAUSES
        for protocol, _, rest in reasons
    )
