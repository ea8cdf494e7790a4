"""The canonical encoding of a message, version 1. Another column needs another version."""

import struct
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from typing import Any

COLUMNS: dict[str, type] = {
    "id": int,
    "received_at": datetime,
    "stored_at": datetime,
    "transport": str,
    "peer": str,
    "msisdn": str,
    "uui": bytes,
    "answer": str,
    "fault": str,
    "kind": str,
    "origin": str,
    "raw": bytes,
}
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)  # PostgreSQL's, so that it can encode a row cheaply
_NULL = struct.pack(">i", -1)


def digest(message: Mapping[str, Any]) -> bytes:
    return sha256(b"".join(_field(message[name]) for name in COLUMNS)).digest()


def to_json(message: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _to_json(message[name]) for name in COLUMNS}


def from_json(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Raises ValueError or TypeError for anything but what `to_json` gives."""
    if set(fields) != set(COLUMNS):
        raise ValueError("other fields than those of a message")
    message = {name: _from_json(kind, fields[name]) for name, kind in COLUMNS.items()}
    if to_json(message) != fields:
        raise ValueError("a field is not in its canonical form")
    return message


def _field(value: Any) -> bytes:
    if value is None:
        return _NULL
    if isinstance(value, datetime):
        value = (value - _EPOCH) // timedelta(microseconds=1)
    if isinstance(value, int):
        value = value.to_bytes(8, signed=True)
    octets = value.encode() if isinstance(value, str) else bytes(value)
    return len(octets).to_bytes(4) + octets


def _to_json(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    return value.hex() if isinstance(value, bytes | memoryview) else value


def _from_json(kind: type, value: Any) -> Any:
    if kind is datetime:
        return datetime.fromisoformat(value)
    if kind is bytes:
        return None if value is None else bytes.fromhex(value)
    if type(value) is not kind:
        raise TypeError(f"expected {kind.__name__}")
    return value
