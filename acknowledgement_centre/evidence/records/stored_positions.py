"""Reads positions in their canonical encoding, and compares them with their seals."""

import struct
import zlib
from collections.abc import Collection, Sequence
from hashlib import sha256
from typing import Any

from django.db import connection

from acknowledgement_centre.evidence.models import PositionList
from acknowledgement_centre.evidence.records import head
from acknowledgement_centre.evidence.wire import positions
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement
from acknowledgement_centre.evidence.wire.seal import EvidenceError

_COPY_HEADER = 19
_FIELDS = ", ".join(f"{n}::int8" if kind is int else n for n, kind in positions.COLUMNS.items())
# A checksum only names the row at fault. What finds the fault is the signed digest.
_MARK = struct.Struct(">II")  # the id, counted back from the seal's last, and a CRC-32


def read(condition: str, values: Sequence[Any]) -> list[bytes]:
    """In the order of their ids. After its count of fields, a row of COPY is the encoding."""
    query = f"COPY (SELECT {_FIELDS} FROM node_fix WHERE {condition} ORDER BY id) TO STDOUT BINARY"
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(query, values) as copy,
    ):
        rows = [bytes(row[2:]) for row in copy]
    rows[0] = rows[0][_COPY_HEADER:]
    return rows[:-1]  # the last is the trailer


def between(after: int, through: int) -> list[bytes]:
    return read("id > %s AND id <= %s", [after, through])


def digest(salt: bytes, rows: Sequence[bytes]) -> str:
    return sha256(salt + b"".join(rows)).hexdigest()


def marks(rows: Sequence[bytes], through: int) -> bytes:
    return b"".join([_MARK.pack(through - _id(row), zlib.crc32(row)) for row in rows])


def verified(seal: RecordStatement, salt: bytes) -> list[bytes]:
    """A seal's positions, if they are the ones that were signed."""
    rows = between(seal.positions_after, seal.positions_through)
    if digest(salt, rows) != seal.positions_digest:
        raise EvidenceError(_fault(seal, rows))
    return rows


def verified_between(after: int, through: int, trusted: Collection[str]) -> list[bytes]:
    """The positions of all the seals that lie between these ids, which are ends of seals."""
    rows: list[bytes] = []
    for row in head.pages(positions_through__gt=after, positions_through__lte=through):
        seal = head.signed(row).check(trusted)
        if seal.positions_after != after:
            break
        rows += verified(seal, bytes(row.salt))
        after = seal.positions_through
    if after != through:
        raise EvidenceError(f"The record seal for position {after + 1} was removed or changed.")
    return rows


def _fault(seal: RecordStatement, rows: Sequence[bytes]) -> str:
    listed = PositionList.objects.filter(seal=seal.number).values_list("content", flat=True).first()
    if listed and len(listed) == seal.positions_count * _MARK.size:
        sealed = {seal.positions_through - back: crc for back, crc in _MARK.iter_unpack(listed)}
        stored = {_id(row): zlib.crc32(row) for row in rows}
        for key in sorted(sealed.keys() | stored.keys()):
            if key not in stored:
                return f"Position {key} (node_fix) was removed: record seal {seal.number} lists it."
            if key not in sealed:
                return f"Position {key} (node_fix) was inserted: no record seal lists it."
            if stored[key] != sealed[key]:
                return f"Position {key} (node_fix) was changed since record seal {seal.number}."
    return (
        f"The positions {seal.positions_after + 1} to {seal.positions_through} (node_fix) are not "
        f"those that record seal {seal.number} lists."
    )


def _id(row: bytes) -> int:
    return int.from_bytes(row[4:12], signed=True)
