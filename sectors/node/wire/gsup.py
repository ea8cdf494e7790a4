"""The supplementary service messages of Osmocom's Generic Subscriber Update Protocol."""

import re
from dataclasses import dataclass

SS_REQUEST, SS_ERROR, SS_RESULT = 0x20, 0x21, 0x22
BEGIN, CONTINUE, END = 1, 2, 3
_IMSI, _CAUSE, _CLASS, _SESSION, _STATE, _SS_INFO = 0x01, 0x02, 0x0A, 0x30, 0x31, 0x35
_USSD_CLASS = 3
_IMSI_DIGITS = re.compile(r"[0-9]{5,15}")


class MalformedGsup(ValueError):
    """The peer broke the protocol."""


@dataclass(frozen=True, slots=True)
class Message:
    kind: int
    imsi: str
    session: int = 0
    state: int = 0
    component: bytes = b""  # see `facility`
    cause: int | None = None


def encode(message: Message) -> bytes:
    if not _IMSI_DIGITS.fullmatch(message.imsi):
        raise ValueError(f"{message.imsi!r} is not an IMSI")
    digits = message.imsi + "f" * (len(message.imsi) % 2)
    elements = {
        _IMSI: bytes.fromhex(digits[::-1])[::-1],
        _CAUSE: b"" if message.cause is None else bytes([message.cause]),
        _SESSION: message.session.to_bytes(4),
        _STATE: bytes([message.state]),
        _SS_INFO: message.component,
        _CLASS: bytes([_USSD_CLASS]),
    }
    return bytes([message.kind]) + b"".join(
        bytes([tag, len(value)]) + value for tag, value in elements.items() if value
    )


def decode(octets: bytes) -> Message:
    """Skips the elements that it does not know."""
    elements: dict[int, bytes] = {}
    at = 1
    while at < len(octets):
        if at + 2 > len(octets) or (end := at + 2 + octets[at + 1]) > len(octets):
            raise MalformedGsup(f"the element at octet {at} is cut short")
        elements.setdefault(octets[at], octets[at + 2 : end])
        at = end
    imsi = elements.get(_IMSI, b"")[::-1].hex()[::-1].removesuffix("f")
    if not _IMSI_DIGITS.fullmatch(imsi):
        raise MalformedGsup("it has no valid IMSI")
    return Message(
        kind=octets[0],
        imsi=imsi,
        session=_number(elements, _SESSION, 4) or 0,
        state=_number(elements, _STATE, 1) or 0,
        component=elements.get(_SS_INFO, b""),
        cause=_number(elements, _CAUSE, 1),
    )


def _number(elements: dict[int, bytes], tag: int, size: int) -> int | None:
    if tag not in elements:
        return None
    if len(elements[tag]) != size:
        raise MalformedGsup(f"element {tag:#04x} must have {size} octets")
    return int.from_bytes(elements[tag])
