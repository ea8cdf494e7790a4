"""The frames of a pcap or pcapng file (IETF drafts opsawg-pcap and opsawg-pcapng).

dpkt's readers apply the first interface's link type and clock to every frame, and pass over a
cut-off end in silence, so the containers are walked here.
"""

import struct
from collections import Counter
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

_CLASSIC = {
    b"\xd4\xc3\xb2\xa1": ("<", 10**6),
    b"\xa1\xb2\xc3\xd4": (">", 10**6),
    b"\x4d\x3c\xb2\xa1": ("<", 10**9),
    b"\xa1\xb2\x3c\x4d": (">", 10**9),
}
_SECTION = b"\x0a\x0d\x0d\x0a"
_BYTE_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_RESOLUTION, _OFFSET = 9, 14  # options of an interface
_LONGEST = 2**20  # four times tcpdump's snapshot length


class Damaged(ValueError):
    """The file is so damaged that the start of the next frame cannot be found."""


class Loss(StrEnum):
    """A part of a capture that cannot be read."""

    CUT = "packets lost where the file breaks off"
    SNAPPED = "packets that were not captured in full"
    TIMELESS = "packets without a time"
    LINK = "packets of a link type that is not supported"
    MALFORMED = "malformed packets"
    FRAGMENTS = "IP datagrams with a fragment missing"
    GAP = "gaps in TCP streams"
    UNFINISHED = "INVITEs over TCP that are not whole"
    SCTP = "SCTP packets, which are not supported"
    PIECES = "fragments of an IP datagram that is not whole"
    STRAY = "TCP segments that hold no whole message, or contradict another"
    MIRRORED = "HEP packets that are damaged or mirror something other than SIP"
    ENCRYPTED = "encrypted packets, such as TLS, which must be captured where it ends"
    UNKNOWN = "packets of an unknown protocol"


class Frame(NamedTuple):
    number: int  # from 1, as Wireshark counts
    at: int  # microseconds since 1970
    link: int
    data: bytes


def is_capture(data: bytes) -> bool:
    return data[:4] in _CLASSIC or data[:4] == _SECTION


def frames(data: bytes, losses: Counter[Loss]) -> Iterator[Frame]:
    walk = _classic if data[:4] in _CLASSIC else _blocks
    for frame, length in walk(data, losses):
        if len(frame.data) < length:
            losses[Loss.SNAPPED] += 1
        else:
            yield frame


def pcapng(chosen: Iterable[Frame]) -> Iterator[bytes]:
    """The blocks of a file with these frames, which it numbers from 1 again."""

    def block(kind: int, body: bytes) -> bytes:
        body += bytes(-len(body) % 4)
        size = struct.pack("<I", len(body) + 12)
        return struct.pack("<I", kind) + size + body + size

    yield block(int.from_bytes(_SECTION), struct.pack("<I2Hq", 0x1A2B3C4D, 1, 0, -1))
    interfaces: dict[int, int] = {}
    for _, at, link, data in chosen:
        if link not in interfaces:
            interfaces[link] = len(interfaces)
            yield block(_INTERFACE, struct.pack("<H2xI", link, 0))
        head = interfaces[link], *divmod(at % 2**64, 2**32), len(data), len(data)
        yield block(_PACKET, struct.pack("<5I", *head) + data)


def _classic(data: bytes, losses: Counter[Loss]) -> Iterator[tuple[Frame, int]]:
    order, per_second = _CLASSIC[data[:4]]
    if len(data) < 24:
        raise Damaged("It ends within its header.")
    link = struct.unpack_from(f"{order}I", data, 20)[0] & 0xFFFF
    at, number = 24, 0
    while at + 16 <= len(data):
        seconds, fraction, size, length = struct.unpack_from(f"{order}4I", data, at)
        number += 1
        if size > _LONGEST:
            raise Damaged(f"Packet {number} claims {size:,} bytes.")
        if (end := at + 16 + size) > len(data):
            break
        time = seconds * 10**6 + fraction * 10**6 // per_second
        yield Frame(number, time, link, data[at + 16 : end]), length
        at = end
    if at < len(data):
        losses[Loss.CUT] += 1


def _blocks(data: bytes, losses: Counter[Loss]) -> Iterator[tuple[Frame, int]]:
    interfaces: list[tuple[int, int, int]] = []
    at, number, order = 0, 0, ""
    while at + 12 <= len(data):
        if data[at : at + 4] == _SECTION:
            order, interfaces = _BYTE_ORDERS.get(data[at + 8 : at + 12], ""), []
        damaged = f"The block at byte {at:,}, after packet {number}, is not sound."
        if not order:
            raise Damaged(damaged)
        kind, size = struct.unpack_from(f"{order}2I", data, at)
        if size < 12 or size % 4 or (size > _LONGEST and at + size > len(data)):
            raise Damaged(damaged)
        if (end := at + size) > len(data):
            break
        if data[end - 4 : end] != data[at + 4 : at + 8]:
            raise Damaged(damaged)
        body, at = data[at + 8 : end - 4], end
        try:
            if kind == _INTERFACE:
                interfaces.append(_interface(body, order))
            elif kind == _SIMPLE_PACKET:
                number += 1
                losses[Loss.TIMELESS] += 1
            elif kind in (_PACKET, _OLD_PACKET):
                number += 1
                layout = f"{order}5I" if kind == _PACKET else f"{order}H2x4I"
                interface, high, low, size, length = struct.unpack_from(layout, body)
                link, per_second, offset = interfaces[interface]
                time = (high << 32 | low) * 10**6 // per_second + offset * 10**6
                yield Frame(number, time, link, body[20 : 20 + size]), length
        except (struct.error, IndexError):
            raise Damaged(damaged) from None
    if at < len(data):
        losses[Loss.CUT] += 1


def _interface(body: bytes, order: str) -> tuple[int, int, int]:
    """Its link type, the ticks in a second, and the seconds to add."""
    link, per_second, offset, at = struct.unpack_from(f"{order}H", body)[0], 10**6, 0, 8
    while at + 4 <= len(body):
        code, size = struct.unpack_from(f"{order}2H", body, at)
        if code == _RESOLUTION:
            power = body[at + 4]
            per_second = 2 ** (power & 0x7F) if power & 0x80 else 10**power
        elif code == _OFFSET:
            offset = struct.unpack_from(f"{order}q", body, at + 4)[0]
        at += 4 + size + -size % 4
    return link, per_second, offset
