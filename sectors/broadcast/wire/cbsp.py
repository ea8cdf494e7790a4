"""CBSP (3GPP TS 48.049) in both directions. Import this module: it has every name.

framer = Framer()
for frame in framer.feed(received):  # BrokenStream: close the connection
    message = decode(frame)          # Malformed: only this message is lost
"""

from collections.abc import Iterator
from dataclasses import MISSING, fields
from typing import Any

from sectors.broadcast.wire import cbsp_elements as elements
from sectors.broadcast.wire.cbsp_causes import Cause, in_words
from sectors.broadcast.wire.cbsp_cells import ALL_CELLS, CellId, Count, Refusal
from sectors.broadcast.wire.cbsp_messages import (
    Answer,
    ErrorIndication,
    Failure,
    KeepAlive,
    KeepAliveComplete,
    Kill,
    KillComplete,
    KillFailure,
    Message,
    Reset,
    ResetComplete,
    ResetFailure,
    Restart,
    StatusQuery,
    StatusQueryComplete,
    StatusQueryFailure,
    Unknown,
    WriteReplace,
    WriteReplaceComplete,
    WriteReplaceFailure,
)
from sectors.broadcast.wire.errors import Malformed, Unencodable

__all__ = [
    "ALL_CELLS",
    "Answer",
    "BrokenStream",
    "Cause",
    "CellId",
    "Count",
    "ErrorIndication",
    "Failure",
    "Framer",
    "KeepAlive",
    "KeepAliveComplete",
    "Kill",
    "KillComplete",
    "KillFailure",
    "Malformed",
    "Message",
    "Refusal",
    "Reset",
    "ResetComplete",
    "ResetFailure",
    "Restart",
    "StatusQuery",
    "StatusQueryComplete",
    "StatusQueryFailure",
    "Unencodable",
    "Unknown",
    "WriteReplace",
    "WriteReplaceComplete",
    "WriteReplaceFailure",
    "answers",
    "decode",
    "encode",
    "in_words",
]

LONGEST_BODY = 2**18  # above three lists of the greatest length
_HEADER = 4

_TYPES: dict[int, type[Message]] = {  # 8.2.2
    0x01: WriteReplace,
    0x02: WriteReplaceComplete,
    0x03: WriteReplaceFailure,
    0x04: Kill,
    0x05: KillComplete,
    0x06: KillFailure,
    0x0A: StatusQuery,
    0x0B: StatusQueryComplete,
    0x0C: StatusQueryFailure,
    0x10: Reset,
    0x11: ResetComplete,
    0x12: ResetFailure,
    0x13: Restart,
    0x14: Failure,
    0x15: ErrorIndication,
    0x16: KeepAlive,
    0x17: KeepAliveComplete,
}
_ANSWERS: dict[type[Message], tuple[type[Message], ...]] = {
    WriteReplace: (WriteReplaceComplete, WriteReplaceFailure),
    Kill: (KillComplete, KillFailure),
    StatusQuery: (StatusQueryComplete, StatusQueryFailure),
    Reset: (ResetComplete, ResetFailure),
    KeepAlive: (KeepAliveComplete,),
}
_NUMBERS = {kind: number for number, kind in _TYPES.items()}
_NAMES = {element.tag: name for name, element in elements.BY_PERIOD_FORMAT["plain"].items()}
_FIELDS = {kind: {field.name: field.default for field in fields(kind)} for kind in _NUMBERS}
# These have defaults for sending. In a received message that lacks them, they are None.
_NONE_IF_ABSENT = {"channel", "category", "coding_scheme", "broadcast_type"}


class BrokenStream(Malformed):
    """The start of the next message cannot be found, so the connection must be closed."""


def encode(message: Message, period_format: str = "plain") -> bytes:
    if isinstance(message, Unknown):
        return _frame(message.type, message.extra)
    defaults, parts = _FIELDS[type(message)], []
    values = {name: getattr(message, name) for name in defaults}
    if "pages" in values:
        values["page_count"] = len(values["pages"])
        if values["page_count"] > elements.MOST_PAGES:
            raise Unencodable(f"a message has at most {elements.MOST_PAGES} pages")
    for name, element in elements.BY_PERIOD_FORMAT[period_format].items():
        value = values.get(name)
        if value is None or value in ((), []):
            if defaults.get(name) is MISSING:
                raise Unencodable(f"{type(message).__name__} needs {name}")
            continue
        try:
            for each in value if name == "pages" else [value]:
                parts.append(elements.join(element.tag, element.encode(each)))
        except (OverflowError, Unencodable) as error:
            raise Unencodable(f"{type(message).__name__}, {name}: {error}") from None
    return _frame(_NUMBERS[type(message)], b"".join(parts) + message.extra)


def decode(frame: bytes, period_format: str = "plain") -> Message:
    if len(frame) < _HEADER or int.from_bytes(frame[1:_HEADER]) != len(frame) - _HEADER:
        raise Malformed(f"the header does not match the message's {len(frame)} octets")
    if (kind := _TYPES.get(frame[0])) is None:
        return Unknown(type=frame[0], extra=frame[_HEADER:])
    try:
        return kind(**_read(_FIELDS[kind], frame[_HEADER:], period_format))
    except Malformed as error:
        raise Malformed(f"{kind.__name__}: {error}") from None


def answers(request: Message, reply: Message) -> bool:
    """Whether the type and the page fit. CBSP has no transaction number: compare cells too."""
    if type(reply) not in _ANSWERS.get(type(request), ()):
        return False
    serial = "new_serial" if isinstance(request, WriteReplace) else "old_serial"
    return all(getattr(request, n, None) == getattr(reply, n, None) for n in ("message_id", serial))


class Framer:
    """Cuts a TCP stream into messages."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def feed(self, octets: bytes) -> Iterator[bytes]:
        """Yields the messages that are now complete, and only then raises any `BrokenStream`."""
        self._waiting += octets
        return self._frames()

    def _frames(self) -> Iterator[bytes]:
        while len(self._waiting) >= _HEADER:
            length = int.from_bytes(self._waiting[1:_HEADER])
            if length > LONGEST_BODY:
                raise BrokenStream(f"a message of {length:,} octets; the most is {LONGEST_BODY:,}")
            if len(self._waiting) < _HEADER + length:
                return
            frame = bytes(self._waiting[: _HEADER + length])
            del self._waiting[: len(frame)]
            yield frame


def _frame(number: int, body: bytes) -> bytes:
    if len(body) > LONGEST_BODY:
        raise Unencodable(f"a message of {len(body):,} octets; the most is {LONGEST_BODY:,}")
    return number.to_bytes() + len(body).to_bytes(3) + body


def _read(defaults: dict[str, Any], body: bytes, period_format: str) -> dict[str, Any]:
    table = elements.BY_PERIOD_FORMAT[period_format]
    values: dict[str, Any] = {}
    pages, extra = [], []
    for tag, octets in elements.split(body):
        name = _NAMES.get(tag, "")
        if name == "page_count" and "pages" in defaults:
            continue
        if name not in defaults:
            extra.append(elements.join(tag, octets))
        elif name == "pages":
            pages.append(table[name].decode(octets))
        elif name in values and isinstance(values[name], tuple):
            values[name] += table[name].decode(octets)
        elif name not in values:  # of a repeated number, the first counts
            values[name] = table[name].decode(octets)
    if pages:
        values["pages"] = tuple(pages)
    for name in defaults.keys() - values.keys():
        if name in _NONE_IF_ABSENT:
            values[name] = None
        elif defaults[name] is MISSING or (name == "message_id" and defaults[name] is not None):
            raise Malformed(f"the element for {name} is missing")
    return values | {"extra": b"".join(extra)}
