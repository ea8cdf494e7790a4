"""The canonical encoding of a position, and the keys under which a period's index lists it.

Subjects and places are spelled as in `sectors.trains.search`. One more kind of place, "P" and a
`cell_id`, stands for the plan's cell to which a position was assigned.
"""

import json
import re
import struct
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from hashlib import sha256
from math import floor
from typing import Any

# Version 1. A column that is added later is not sealed until there is another version.
COLUMNS: dict[str, type] = {
    "id": int,
    "at": datetime,
    "received_at": datetime,
    **dict.fromkeys(("msisdn", "train_number", "functional_number"), str),
    **dict.fromkeys(("lat", "lon"), float),
    **dict.fromkeys(("cell_id", "lac", "ci"), int),
    **dict.fromkeys(("balise", "track"), str),
    **dict.fromkeys(("accuracy", "speed", "heading"), int),
    **dict.fromkeys(("method", "sectors", "why"), str),
}
HEAD = struct.Struct(">4xq4xq4xq")  # the id and the two times, with which an encoding begins
SLOT = 600  # seconds
HIDDEN_BITS = 68  # of a key: its kind, its slot, and a square or the start of a name's hash
_SUBJECT, _SQUARE, _NAMED = 1, 2, 3
_SQUARE_NAME = re.compile(r"G([0-9]{4})([0-9]{4})")
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_EPOCH_SLOT = int(_EPOCH.timestamp()) // SLOT
_LENGTH, _INT, _FLOAT = struct.Struct(">i"), struct.Struct(">q"), struct.Struct(">d")
_NUMBER = {int: struct.Struct(">iq"), datetime: struct.Struct(">iq"), float: struct.Struct(">id")}
_PACKERS = [_NUMBER.get(kind) for kind in COLUMNS.values()]
_NULL = _LENGTH.pack(-1)


def microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // timedelta(microseconds=1)


def moment(count: int) -> datetime:
    return _EPOCH + timedelta(microseconds=count)


def slot_of(count: int) -> int:
    return count // (SLOT * 1_000_000) + _EPOCH_SLOT


def slot_start(slot: int) -> datetime:
    return moment((slot - _EPOCH_SLOT) * SLOT * 1_000_000)


def encode(values: Sequence[Any]) -> bytes:
    """`values` are in the order of COLUMNS, with times as `microseconds` gives them."""
    parts = []
    for packer, value in zip(_PACKERS, values, strict=True):
        if value is None:
            parts.append(_NULL)
        elif packer:
            parts.append(packer.pack(8, value))
        else:
            text = value.encode()
            parts.append(_LENGTH.pack(len(text)) + text)
    return b"".join(parts)


def decode(encoding: bytes) -> list[Any]:
    values: list[Any] = []
    for kind, field in zip(COLUMNS.values(), _fields(encoding, 0, len(COLUMNS)), strict=True):
        if field is None or kind is str:
            values.append(field if field is None else field.decode())
        else:
            values.append((_FLOAT if kind is float else _INT).unpack(field)[0])
    return values


def as_row(values: Sequence[Any]) -> dict[str, Any]:
    row = dict(zip(COLUMNS, values, strict=True))
    return row | {name: moment(row[name]) for name in ("at", "received_at")}


def subject_and_places(encoding: bytes) -> tuple[str, list[str]]:
    radio, train, number, lat, lon, cell, lac, ci, balise, track = _fields(encoding, HEAD.size, 10)
    subject = b"T" + train if train else b"F" + number if number else b"R" + radio
    north, east = (_FLOAT.unpack(lat)[0], _FLOAT.unpack(lon)[0]) if lat and lon else (0, 0)
    if north or east:
        place = f"G{floor(north * 20) + 5000}{floor(east * 20) + 5000}"
    elif balise:
        place = f"B{balise.decode()}"
    elif lac and ci:
        place = f"C{int.from_bytes(lac)}-{int.from_bytes(ci)}"
    else:
        place = f"K{track.decode()}"
    return subject.decode(), [place, f"P{int.from_bytes(cell, signed=True)}"] if cell else [place]


def subject_key(slot: int, subject: str) -> int:
    return _key(_SUBJECT, slot, _hashed(subject))


def place_key(slot: int, place: str) -> int:
    if square := _SQUARE_NAME.fullmatch(place):
        return _key(_SQUARE, slot, (int(square[1]) << 14 | int(square[2])) << 60)
    return _key(_NAMED, slot, _hashed(place))


def is_subject(key: int) -> bool:
    return key >> 120 == _SUBJECT


def is_square(place: str) -> bool:
    return bool(_SQUARE_NAME.fullmatch(place))


def slot_in(key: int) -> int:
    return (key >> 88 & 0xFFFFFFFF) - 2**31


def commitment(at: int, blinded: bytes) -> bytes:
    """Stands for a position in its subject's leaf. It shows the time, and nothing else."""
    return _INT.pack(at) + blinded


def subject_digest(commitments: Iterable[bytes]) -> bytes:
    return sha256(b"".join(commitments)).digest()


def visits_digest(content: Mapping[str, Any]) -> bytes:
    listed = [content["blinding"], content["place"], content["subjects"]]
    return sha256(json.dumps(listed, separators=(",", ":")).encode()).digest()


def _key(kind: int, slot: int, name: int) -> int:
    return kind << 120 | (slot + 2**31) << 88 | name


@lru_cache(maxsize=1 << 16)
def _hashed(name: str) -> int:
    return int.from_bytes(sha256(name.encode()).digest()[:11])


def _fields(encoding: bytes, start: int, count: int) -> list[Any]:
    found: list[bytes | None] = []
    for _ in range(count):
        (length,) = _LENGTH.unpack_from(encoding, start)
        start += 4
        found.append(None if length < 0 else encoding[start : (start := start + length)])
    return found
