"""Who sent a stored message, by today's rules and the operator's dialling plan."""

from contextlib import suppress

from acknowledgement_centre.confirmations.dialling_plan import dialling_plan
from acknowledgement_centre.confirmations.wire.callers import of_digits
from acknowledgement_centre.confirmations.wire.sip.identities import identities, is_plain
from acknowledgement_centre.confirmations.wire.sip.message import Message, NotSip, parse


def msisdn_of(stored: str, raw: bytes | None, peer: str, fnr: str, origin: str) -> str:
    """`stored` is what the listener or the gateway took for the caller when the message came."""
    plan = dialling_plan(not origin)
    if (not raw or is_plain(raw, stored)) and plan.leaves_alone(stored, fnr):
        return stored
    if invite := invite_in(raw):
        return plan.msisdn(identities(invite), _switch(peer), fnr)
    return stored and plan.msisdn([of_digits(stored)], _switch(peer), fnr)


def respelled(digits: str, origin: str = "") -> str:
    """A number from elsewhere, as a confirmation would give it."""
    return digits and dialling_plan(not origin).spell(of_digits(digits))


def invite_in(raw: bytes | None) -> Message | None:
    if raw and raw.lstrip(b"\r\n").startswith(b"INVITE "):
        with suppress(NotSip):
            return parse(raw)
    return None


def _switch(peer: str) -> str:
    """An address without its port, or the name of a gateway's token."""
    host, _, port = peer.rpartition(":")
    return host.strip("[]") if host and port.isdigit() else peer
