"""The ISDN User Part (ITU-T Q.763), as far as it carries a confirmation and its answer.

A message starts at its type, as in a SIP body (RFC 3204). On a signalling link, two octets of
circuit identification come before it. The layouts are checked against tshark, and not against the
text of Q.763. ANSI's variant is not read.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

MAX_SIZE = 4096  # a broadband link's limit; a narrowband link carries 272 octets
MAX_PARAMETERS = 64


class Type(IntEnum):
    IAM = 0x01  # initial address
    ACM = 0x06  # address complete
    CON = 0x07  # connect
    ANM = 0x09  # answer
    REL = 0x0C  # release
    CPG = 0x2C  # call progress


NATIONAL, INTERNATIONAL = 3, 4  # natures of address
NORMAL_CLEARING = 16  # Q.850

# The octets of each type's fixed part, and the number of its mandatory variable parameters.
_LAYOUTS = {
    Type.IAM: (5, 1),
    Type.ACM: (2, 0),
    Type.CON: (2, 0),
    Type.ANM: (0, 0),
    Type.REL: (0, 1),
    Type.CPG: (1, 0),
}
_CALLING_NUMBER, _USER_TO_USER, _GENERIC_NUMBER = 0x0A, 0x20, 0xC0
_ADDITIONAL_CALLING = b"\x06"  # the qualifier of a generic number
_LOCATION_USER = 0x80
_FREE_AND_ISDN = b"\x05\x14"  # backward call indicators: no charge, subscriber free, ISDN access
_SWAP_NIBBLES = bytes(octet >> 4 | octet << 4 & 0xFF for octet in range(256))


class NotIsup(ValueError):
    """The octets are not a whole message of a type that is read here."""


@dataclass(frozen=True, slots=True)
class Number:
    digits: str
    nature: int

    def __str__(self) -> str:
        return f"+{self.digits}" if self.nature == INTERNATIONAL else self.digits


@dataclass(frozen=True, slots=True)
class Message:
    type: Type
    uui: bytes | None = None  # from the protocol discriminator on
    calling: Number | None = None
    additional_calling: Number | None = None  # as a private exchange states it
    called: Number | None = None
    cause: int | None = None


def decode(data: bytes) -> Message:
    """Raises `NotIsup`. A number that is not digits is left out."""
    if len(data) > MAX_SIZE:
        raise NotIsup(f"The ISUP message has {len(data)} octets; the limit is {MAX_SIZE}.")
    if not data or data[0] not in _LAYOUTS:
        raise NotIsup("The ISUP message is not of a type that sets up or releases a call.")
    kind = Type(data[0])
    fixed, variable = _LAYOUTS[kind]
    pointer = 1 + fixed + variable  # to the optional part
    if pointer >= len(data):
        raise NotIsup("The ISUP message ends before its pointers.")
    mandatory = _counted(data, pointer - 1 + data[pointer - 1]) if variable else b""
    found: dict[int, bytes] = {}
    for name, content in _optional(data, pointer + data[pointer]) if data[pointer] else ():
        if name != _GENERIC_NUMBER:
            found.setdefault(name, content)
        elif content.startswith(_ADDITIONAL_CALLING):
            found.setdefault(name, content[1:])
    return Message(
        kind,
        found.get(_USER_TO_USER),
        _number(found.get(_CALLING_NUMBER, b"")),
        _number(found.get(_GENERIC_NUMBER, b"")),
        _number(mandatory) if kind is Type.IAM else None,
        _cause(mandatory) if kind is Type.REL else None,
    )


def release(uui: bytes, cause: int = NORMAL_CLEARING) -> bytes:
    return bytes([Type.REL, 2, 4, 2, _LOCATION_USER, 0x80 | cause]) + _ending_with(uui)


def connect(uui: bytes) -> bytes:
    return bytes([Type.CON]) + _FREE_AND_ISDN + b"\x01" + _ending_with(uui)


def _ending_with(uui: bytes) -> bytes:
    return bytes([_USER_TO_USER, len(uui)]) + uui + b"\x00"


def _counted(data: bytes, at: int) -> bytes:
    """The content whose length octet is at this place."""
    if at >= len(data) or at + data[at] >= len(data):
        raise NotIsup("An ISUP parameter runs past the end of the message.")
    return data[at + 1 : at + 1 + data[at]]


def _optional(data: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """A missing end marker is forgiven, since every parameter states its own length."""
    for _ in range(MAX_PARAMETERS + 1):
        if at >= len(data) or not data[at]:
            return
        content = _counted(data, at + 1)
        yield data[at], content
        at += 2 + len(content)
    raise NotIsup(f"The ISUP message has more than {MAX_PARAMETERS} optional parameters.")


def _number(content: bytes) -> Number | None:
    digits = content[2:].translate(_SWAP_NIBBLES).hex()
    if digits and content[0] & 0x80:  # an odd count, so the last is a filler
        digits = digits[:-1]
    digits = digits.removesuffix("f")  # "end of pulsing"
    return Number(digits, content[0] & 0x7F) if digits.isdigit() and len(digits) <= 20 else None


def _cause(content: bytes) -> int | None:
    at = 1 if content and content[0] & 0x80 else 2  # a recommendation may follow the location
    return content[at] & 0x7F if at < len(content) else None
