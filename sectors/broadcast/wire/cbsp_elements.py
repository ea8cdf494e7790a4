"""The information elements of CBSP (3GPP TS 48.049, 8.2)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sectors.broadcast.wire import cbsp_cells as lists
from sectors.broadcast.wire.errors import Malformed, Unencodable
from sectors.broadcast.wire.page import OCTETS, Content

CONTENT = 0x01
NUMBER_OF_PAGES = 0x13
MOST_PAGES = 15
LONGEST_PERIOD = 0xFFF
KEEP_ALIVE_SECONDS = (*range(11), *range(12, 31, 2), *range(35, 121, 5))  # by code

_LISTS = {0x04, 0x08, 0x09, 0x0A}  # these alone carry a length, in two octets
_SIZES = (
    dict.fromkeys(set(range(0x01, 0x19)) - _LISTS, 1)
    | dict.fromkeys([0x02, 0x03, 0x06, 0x07, 0x0E, 0x10], 2)
    | {CONTENT: 1 + OCTETS, 0x11: 50}
)


@dataclass(frozen=True, slots=True)
class Element:
    tag: int
    encode: Callable[[Any], bytes]
    decode: Callable[[bytes], Any]


def _number(tag: int) -> Element:
    return Element(tag, lambda number: number.to_bytes(_SIZES[tag]), int.from_bytes)


def _encode_page(page: Content) -> bytes:
    if len(page.octets) != OCTETS:
        raise Unencodable(f"a page is {OCTETS} octets; got {len(page.octets)}")
    return page.used.to_bytes() + page.octets


def _encode_seconds(seconds: int) -> bytes:
    if seconds not in KEEP_ALIVE_SECONDS[1:]:
        raise Unencodable(f"{seconds} s has no code")
    return KEEP_ALIVE_SECONDS.index(seconds).to_bytes()


def _decode_seconds(octets: bytes) -> int:
    if not 0 < octets[0] < len(KEEP_ALIVE_SECONDS):
        raise Malformed(f"code {octets[0]} is reserved")
    return KEEP_ALIVE_SECONDS[octets[0]]


def _period(number: int) -> int:
    if not 1 <= number <= LONGEST_PERIOD:
        raise Unencodable(f"must be from 1 to {LONGEST_PERIOD}; got {number}")
    return number


# By the name of a message's field, in the order in which they are sent.
_PLAIN = {
    "cause": _number(0x0B),
    "message_id": _number(0x0E),
    "new_serial": _number(0x03),
    "old_serial": _number(0x02),
    "failures": Element(0x09, lists.encode_refusals, lists.decode_refusals),
    "counts": Element(0x08, lists.encode_counts, lists.decode_counts),
    "cells": Element(0x04, lists.encode_cells, lists.decode_cells),
    "channel": _number(0x12),
    "category": _number(0x05),
    "period": Element(0x06, lambda number: _period(number).to_bytes(2), int.from_bytes),
    "broadcasts": _number(0x07),
    "page_count": _number(NUMBER_OF_PAGES),
    "coding_scheme": _number(0x0C),
    "pages": Element(CONTENT, _encode_page, lambda octets: Content(octets[0], octets[1:])),
    "broadcast_type": _number(0x16),
    "data_lost": Element(0x0D, lambda lost: bytes([lost]), lambda octets: octets[0] & 0xF != 0),
    "seconds": Element(0x18, _encode_seconds, _decode_seconds),
}
_SPLIT_PERIOD = Element(
    0x06,
    lambda number: bytes(divmod(_period(number), 16)),
    lambda octets: octets[0] << 4 | octets[1] & 0xF,
)
BY_PERIOD_FORMAT = {"plain": _PLAIN, "split": _PLAIN | {"period": _SPLIT_PERIOD}}


def join(tag: int, value: bytes) -> bytes:
    return tag.to_bytes() + (len(value).to_bytes(2) if tag in _LISTS else b"") + value


def split(body: bytes) -> Iterator[tuple[int, bytes]]:
    """Tags and values. An unknown element has no known length, so it takes all that is left."""
    at = 0
    while at < len(body):
        tag, start = body[at], at + 1
        if tag in _LISTS:
            start += 2
            at = start + int.from_bytes(body[start - 2 : start])
        else:
            at = start + _SIZES[tag] if tag in _SIZES else len(body)
        if at > len(body):
            raise Malformed(f"the message ends inside element {tag:#04x}")
        yield tag, body[start:at]
