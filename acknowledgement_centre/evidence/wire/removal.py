"""A signed statement that the messages up to a seal were archived and left the database."""

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, fields
from typing import Self

from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError, check_signature

FORMAT = "ackcentre-removal/1"


@dataclass(frozen=True, slots=True)
class Removed:
    seal: int  # the last one whose messages are gone
    digest: str  # of that seal's statement, which ties this to one chain
    through: int
    total: int
    folder: str
    removed_at: str
    key: str
    format: str = FORMAT

    @property
    def text(self) -> str:
        return json.dumps(asdict(self), sort_keys=True, separators=(",", ":"))

    @classmethod
    def checked(cls, text: str, signature: bytes, trusted: Collection[str]) -> Self:
        try:
            stated = cls(**json.loads(text))
            typed = all(type(getattr(stated, field.name)) is field.type for field in fields(cls))
            if typed and stated.format == FORMAT and stated.text == text:
                check_signature(text.encode(), signature, stated.key, trusted, "A removal's record")
                return stated
        except MALFORMED:
            pass
        raise EvidenceError("A removal's record is not well-formed.")
