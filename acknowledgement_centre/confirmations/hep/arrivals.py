"""Turns mirrored signalling into the rows that are its evidence, and reads those rows back.

A row holds a whole HEP packet, and its `received_at` is the time in that packet.
"""

from datetime import datetime

from django.conf import settings

from acknowledgement_centre.confirmations.intake import Arrival
from acknowledgement_centre.confirmations.models import Kind, Transport
from acknowledgement_centre.confirmations.wire import hep, signalling
from acknowledgement_centre.confirmations.wire.sip.message import NotSip, parse
from acknowledgement_centre.confirmations.wire.uui import Unintelligible


def profile() -> signalling.Profile:
    return signalling.Profile(
        settings.AC_HEP_GROUP_NUMBER,
        settings.AC_HEP_PRIORITY_HEADER,
        tuple(settings.AC_HEP_PRIORITIES[: len(signalling.PRIORITIES)]),
    )


def signalling_arrival(
    sip: bytes,
    at: datetime,
    source: hep.Address,
    destination: hep.Address,
    *,
    peer: str = "",
    origin: str = "",
) -> Arrival | None:
    """The row for a SIP message from a file, or None unless it can be part of a group call.

    An address is an IP address and a port, or `("", 0)` if it is unknown. The message is wrapped in
    HEP, so that it is stored as a mirror would have sent it. The same message always gives the
    same `raw`, and storing it twice changes no call.
    """
    try:
        if signalling.read(parse(sip), profile()) is None:
            return None
        raw = hep.encode(hep.Packet(sip, at, source, destination))
    except (NotSip, hep.NotHep):
        return None
    return packet_arrival(raw, at, Transport.FILE, peer, origin)


def packet_arrival(
    raw: bytes, at: datetime, transport: str, peer: str, origin: str = ""
) -> Arrival:
    return Arrival(at, transport, peer, "", None, raw, "", "", Kind.SIGNALLING.value, origin)


def stored_signal(raw: bytes) -> signalling.Signal:
    """Raises `Unintelligible` if the settings have changed so that this is no group call's."""
    try:
        signal = signalling.read(parse(hep.decode(raw).payload), profile())
    except (NotSip, hep.NotHep) as fault:
        raise Unintelligible(str(fault)) from None
    if signal is None:
        raise Unintelligible("No number in this mirrored message matches AC_HEP_GROUP_NUMBER.")
    return signal
