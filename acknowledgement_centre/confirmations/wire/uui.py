"""The user-to-user content of a confirmation and of its answer, from the discriminator on.

The fields are those of the FIS for Confirmation of High Priority Calls, clauses 5 to 7. Tags and
byte order are as tshark reads ETSI TS 102 610.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from acknowledgement_centre.confirmations.wire.erec import DEFAULT_LAYOUT, Erec, Layout
from acknowledgement_centre.confirmations.wire.position import Position

TAG_RECEIVER, TAG_INITIATOR, TAG_FUNCTIONAL_NUMBER, TAG_POSITION = 2, 3, 5, 6
CONFIRMATION_LENGTH = 13
T_DUR_MAX = 2**24 - 1  # FIS 5.1
T_REL_MAX = 2**32 - 1
CAUSE_POWER_LOST, CAUSE_RADIO_LINK_LOST, CAUSE_LEFT_BY_USER = 0x01, 0x02, 0x10

_USUAL_STARTS = {bytes([0, tag, CONFIRMATION_LENGTH]) for tag in (TAG_RECEIVER, TAG_INITIATOR)}
_CORE = struct.Struct("<HBIBB4s")  # T_DUR in two parts, T_REL, PL_CALL, CAUSE and GC_REF
_SWAP_NIBBLES = bytes(octet >> 4 | octet << 4 & 0xFF for octet in range(256))


class Unintelligible(ValueError):
    """The octets hold no confirmation, and no retry can change that."""


class Answer(StrEnum):
    ACK = "ACK"
    NACK_1 = "NACK-1"  # try again
    NACK_2 = "NACK-2"  # give up

    @property
    def uui(self) -> bytes:
        return _ANSWERS[self]


# FIS 6, entry 3. The answer has no length octet.
_ANSWERS = {
    Answer.ACK: b"\x00\x02\x00",
    Answer.NACK_1: b"\x00\x02\x01",
    Answer.NACK_2: b"\x00\x02\x80",
}


@dataclass(frozen=True, slots=True)
class Element:
    tag: int
    content: bytes


@dataclass(frozen=True, slots=True)
class Report:
    """What a radio says about one call."""

    initiator: bool
    t_dur: int  # tenths of a second
    t_rel: int
    pl_call: int
    cause: int
    gc_ref: str
    fnr: str = ""
    erec: Erec | None = None  # absent is not "did not join"
    position: Position | None = None
    undecoded: tuple[Element, ...] = ()


Fields = tuple[
    bool, int, int, int, int, str, str, Erec | None, Position | None, tuple[Element, ...]
]


def decode(uui: bytes, layout: Layout = DEFAULT_LAYOUT) -> Report:
    """Only the confirmation element must be sound; any other that is not lands in `undecoded`."""
    return Report(*decode_fields(uui, layout))


def decode_fields(uui: bytes, layout: Layout) -> Fields:
    """The fields of a `Report`, which takes as long to build as they take to read."""
    if not uui:
        raise Unintelligible("The user-to-user content is empty.")
    if uui[0] != 0:
        raise Unintelligible(f"The protocol discriminator is {uui[0]:02X}, not 00.")
    core: tuple[int, bytes] | None = None
    fnr = erec = position = None
    undecoded = []
    for tag, content, whole in _elements(uui):
        if tag in (TAG_RECEIVER, TAG_INITIATOR) and core is None:
            if len(content) < CONFIRMATION_LENGTH:
                raise Unintelligible(
                    f"The confirmation element has {len(content)} of {CONFIRMATION_LENGTH} octets."
                )
            core = tag, content
            if len(content) == CONFIRMATION_LENGTH:
                continue
        elif whole and tag == TAG_FUNCTIONAL_NUMBER and fnr is None:
            if (fnr := _digits(content)) is not None:
                continue
        elif whole and tag == TAG_POSITION and position is None:
            if position := Position.decode(content):
                continue
        elif whole and tag == layout.tag and len(content) == layout.length and erec is None:
            erec = layout.decode(content)
            continue
        undecoded.append(Element(tag, content))
    if core is None:
        raise Unintelligible("There is no confirmation element (tag 2 or 3).")
    tag, content = core
    low, high, t_rel, pl_call, cause, reference = _CORE.unpack_from(content)
    if not (gc_ref := _digits(reference)):
        raise Unintelligible(f"GC_REF {reference.hex().upper()} is not a number in BCD.")
    return (
        tag == TAG_INITIATOR,
        low | high << 16,
        t_rel,
        pl_call,
        cause,
        gc_ref,
        fnr or "",
        erec,
        position,
        tuple(undecoded),
    )


def functional_number(uui: bytes) -> str:
    """The functional number in content that need not be a confirmation, or nothing."""
    elements = _elements(uui) if uui[:1] == b"\x00" else ()
    found = (content for tag, content, whole in elements if whole and tag == TAG_FUNCTIONAL_NUMBER)
    return _digits(next(found, b"")) or ""


def check(uui: bytes) -> None:
    """Raises as `decode` would. It is quicker where the confirmation element comes first."""
    if not begins_soundly(uui):
        decode(uui)


def begins_soundly(uui: bytes) -> bool:
    """Whether a sound confirmation element comes first, which is all that `decode` requires."""
    return uui[:3] in _USUAL_STARTS and len(uui) >= 16 and bool(_digits(uui[12:16]))


def encode(report: Report, layout: Layout = DEFAULT_LAYOUT) -> bytes:
    core = (
        report.t_dur.to_bytes(3, "little")
        + report.t_rel.to_bytes(4, "little")
        + bytes([report.pl_call, report.cause])
        + _bcd(report.gc_ref.ljust(8, "f"))
    )
    elements = [
        Element(TAG_INITIATOR if report.initiator else TAG_RECEIVER, core),
        Element(TAG_FUNCTIONAL_NUMBER, _bcd(report.fnr)),
    ]
    if report.position:
        elements.append(Element(TAG_POSITION, report.position.encode()))
    if report.erec:
        elements.append(Element(layout.tag, layout.encode(report.erec)))
    elements += report.undecoded
    return b"\x00" + b"".join(bytes([e.tag, len(e.content)]) + e.content for e in elements)


def decode_answer(uui: bytes) -> Answer:
    if len(uui) < 3 or uui[:2] != b"\x00\x02":
        raise Unintelligible(f"{uui.hex().upper()} is not an answer to a confirmation.")
    return Answer.ACK if uui[2] == 0 else Answer.NACK_1 if uui[2] < 0x80 else Answer.NACK_2


def _elements(uui: bytes) -> Iterator[tuple[int, bytes, bool]]:
    """Each element's tag and content, and whether the content is as long as announced."""
    at, size = 1, len(uui)
    while at < size:
        end = at + 2 + (uui[at + 1] if at + 1 < size else 0)
        yield uui[at], uui[at + 2 : end], end <= size
        at = end


def _digits(bcd: bytes) -> str | None:
    digits = bcd.translate(_SWAP_NIBBLES).hex().rstrip("f")
    return digits if digits.isdigit() or not digits else None


def _bcd(digits: str) -> bytes:
    return bytes.fromhex(digits + "f" * (len(digits) % 2)).translate(_SWAP_NIBBLES)
