"""The cell broadcast page that carries a sector list (UIC O-3152, 3.2 and 3.3)."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from sectors.alphabet import ALPHABET
from sectors.broadcast.wire.errors import Malformed, Unencodable

MESSAGE_ID = 0x0001
CODING_SCHEME = 0x01  # English, GSM 7-bit
PAGE_PARAMETER = 0x11  # page 1 of 1
NULL_LIST = "000000000"
PERIOD_SECONDS = 1.883  # the unit of a repetition period
OCTETS = 82  # 3GPP TS 23.041, 9.4.1.2
CHARACTERS = 93
UPDATES = 16

_EREC_TYPE = "01"
_PADDING = "\r"  # 3GPP TS 23.038, 6.1.2.2


@dataclass(frozen=True, slots=True)
class Serial:
    """3GPP TS 23.041, 9.4.1.2.1. The defaults are those of a sector list."""

    update: int = 0
    code: int = 1
    scope: int = 0

    def __post_init__(self) -> None:
        if not (0 <= self.update < UPDATES and 0 <= self.code < 1024 and 0 <= self.scope < 4):
            raise Unencodable(f"{self} does not fit a serial number")

    @classmethod
    def parse(cls, number: int) -> Self:
        return cls(number & 0xF, number >> 4 & 0x3FF, number >> 14)

    def __int__(self) -> int:
        return self.scope << 14 | self.code << 4 | self.update


SERIALS = tuple(int(Serial(update)) for update in range(UPDATES))  # all that we ever use


def next_serial(serial: int | None) -> int:
    """The first serial number, or the one after `serial`. Update numbers wrap after 15."""
    return SERIALS[0 if serial is None else (serial + 1) % UPDATES]


@dataclass(frozen=True, slots=True)
class Content:
    """A page's 82 octets, of which the first `used` are not padding."""

    used: int
    octets: bytes


def pack(text: str) -> Content:
    if len(text) > CHARACTERS or not set(text) <= set(ALPHABET):
        raise Unencodable(f"a page holds {CHARACTERS} characters of the GSM alphabet; got {text!r}")
    padded = text.ljust(CHARACTERS, _PADDING)
    bits = sum(ALPHABET.index(character) << 7 * n for n, character in enumerate(padded))
    return Content(-(-7 * len(text) // 8), bits.to_bytes(OCTETS, "little"))


def unpack(octets: bytes) -> str:
    """The text, without its padding."""
    bits = int.from_bytes(octets, "little")
    septets = (bits >> 7 * n & 0x7F for n in range(len(octets) * 8 // 7))
    return "".join(ALPHABET[septet] for septet in septets).rstrip(_PADDING)


def fields(text: str) -> list[tuple[str, str]]:
    """The type and value of each field of a page's text."""
    found, at = [], 0
    while at < len(text):
        head = text[at : at + 4]
        if not re.fullmatch(r"[0-9]{4}", head):
            raise Malformed(f"character {at + 1}: expected a type and a length, got {head!r}")
        end = at + 4 + int(head[2:])
        if end > len(text):
            raise Malformed(f"character {at + 1}: the page ends inside field {head[:2]}")
        found.append((head[:2], text[at + 4 : end]))
        at = end
    return found


@lru_cache(maxsize=4096)
def encode(sectors: str) -> Content:
    """The page for a list of nine digits."""
    if not re.fullmatch(r"[0-9]{9}", sectors):
        raise Unencodable(f"a sector list is nine digits; got {sectors!r}")
    return pack(f"{_EREC_TYPE}{len(sectors):02}{sectors}")


@lru_cache(maxsize=4096)
def decode(content: Content) -> str:
    """The nine digits on a page. Fields of other applications are passed over."""
    lists = [value for kind, value in fields(unpack(content.octets)) if kind == _EREC_TYPE]
    if len(lists) != 1 or not re.fullmatch(r"[0-9]{9}", lists[0]):
        raise Malformed(f"expected one sector list of nine digits, got {lists}")
    return lists[0]


def on_air(serial: int, sectors: str) -> bytes:
    """The 88 octets that a radio receives. The BSC adds the first six."""
    head = serial.to_bytes(2) + MESSAGE_ID.to_bytes(2) + bytes([CODING_SCHEME, PAGE_PARAMETER])
    return head + encode(sectors).octets
