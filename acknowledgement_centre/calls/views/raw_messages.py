"""Shows a stored message's bytes to a person."""

import re
from typing import NamedTuple

from acknowledgement_centre.confirmations.models import Message

SHOWN_OCTETS = 4096  # the download has the rest
_UNPRINTABLE = re.compile(rb"[^\n\x20-\x7e]")


class Shown(NamedTuple):
    message: Message
    uui: str
    text: str
    size: int
    shortened: bool


def show(message: Message) -> Shown:
    raw, uui = bytes(message.raw), bytes(message.uui or b"")
    start = raw[:SHOWN_OCTETS].replace(b"\r\n", b"\n")
    text = _UNPRINTABLE.sub(lambda octet: rb"\x%02X" % octet[0][0], start).decode()
    shortened = max(len(raw), len(uui)) > SHOWN_OCTETS
    return Shown(message, uui[:SHOWN_OCTETS].hex(" ").upper(), text.rstrip(), len(raw), shortened)
