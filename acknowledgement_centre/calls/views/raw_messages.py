"""Shows a stored message's bytes to a person."""

import re
from contextlib import suppress
from typing import NamedTuple

from django.db.models import QuerySet
from django.http import HttpResponse

from ac_core.addresses import written
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations.models import Kind, Message
from acknowledgement_centre.confirmations.wire import hep

SHOWN_OCTETS = 4096  # the download has the rest
_UNPRINTABLE = re.compile(rb"[^\n\x20-\x7e]")


class Shown(NamedTuple):
    message: Message
    uui: str
    text: str
    size: int
    shortened: bool
    route: str = ""  # of a mirrored message


def show(message: Message) -> Shown:
    raw, uui = bytes(message.raw), bytes(message.uui or b"")
    size, route = len(raw), ""
    if message.kind == Kind.SIGNALLING:
        with suppress(hep.NotHep):
            packet = hep.decode(raw)
            ends = (
                written(end) if end[0] else "unknown" for end in (packet.source, packet.destination)
            )
            raw, route = packet.payload, " to ".join(ends)
    start = raw[:SHOWN_OCTETS].replace(b"\r\n", b"\n")
    text = _UNPRINTABLE.sub(lambda octet: rb"\x%02X" % octet[0][0], start).decode()
    shortened = max(len(raw), len(uui)) > SHOWN_OCTETS
    return Shown(
        message, uui[:SHOWN_OCTETS].hex(" ").upper(), text.rstrip(), size, shortened, route
    )


def attempts_of(confirmation: Confirmation) -> QuerySet[Message]:
    return Message.objects.filter(attempt__confirmation=confirmation).order_by("received_at", "id")


def signalling_of(call: Call) -> QuerySet[Message]:
    mirrored = Message.objects.filter(callevent__call=call, kind=Kind.SIGNALLING)
    return mirrored.order_by("received_at", "id")


def download(message: Message) -> HttpResponse:
    return HttpResponse(
        bytes(message.raw),
        content_type="application/octet-stream",
        headers={"Content-Disposition": f'attachment; filename="message-{message.id}.bin"'},
    )
