"""An entry of the journal: one row of a table, as a statement left it."""

import json
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any, NamedTuple, Self

INSERTED, UPDATED, DELETED = "insert", "update", "delete"
FOUND = "found"  # the row, or a column of it, was there before the journal knew of it
ENROLLED = "enrolled"  # follows a table's found rows, and lists its columns


class Entry(NamedTuple):
    id: int
    at: datetime
    relation: str
    row_id: int
    key: str
    action: str
    content: str  # a JSON object, exactly as the database wrote it

    @property
    def text(self) -> str:
        at = self.at.astimezone(UTC).isoformat(timespec="microseconds")
        return f"{json.dumps([self.id, at, *self[2:6]], separators=(',', ':'))}\n{self.content}"

    @property
    def digest(self) -> bytes:
        return sha256(self.text.encode()).digest()

    @property
    def values(self) -> dict[str, Any]:
        return dict(json.loads(self.content))

    @classmethod
    def parse(cls, text: str) -> Self:
        heading, _, content = text.partition("\n")
        number, at, relation, row_id, key, action = json.loads(heading)
        return cls(number, datetime.fromisoformat(at), relation, row_id, key, action, content)
