"""A link of the second chain, which seals the journal of records and the positions."""

import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, Self

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from acknowledgement_centre.evidence.wire.seal import (
    MALFORMED,
    EvidenceError,
    Signable,
    canonical,
    check_signature,
)

FORMAT = "ackcentre-record-seal/1"
REMOVAL_FORMAT = "ackcentre-position-removal/1"
_MOST_RANGES = 8

Slots = list[list[int]]  # ranges of ten-minute slots, each with both of its ends


@dataclass(frozen=True, slots=True)
class Period:
    """An index of the positions with `after < id <= indexed`, which earlier seals list."""

    after: int
    root: str  # empty if the positions no longer matched their seals
    slots: Slots
    # Period n also sums up the block of `n & -n` periods that it ends, so a reader can skip it.
    block_slots: Slots
    before_block: str  # the digest of the seal that closed the period before that block


@dataclass(frozen=True, slots=True)
class RecordStatement(Signable):
    number: int = 0
    previous: str = ""
    sealed_at: str = ""
    key: str = ""
    since: str = ""  # its rows were not stored, nor their transactions begun, by then; or empty
    settled: str = ""  # the same for the rows of later seals
    journal_after: int = 0
    journal_through: int = 0
    journal_count: int = 0
    journal_root: str = ""
    positions_after: int = 0
    positions_through: int = 0
    positions_count: int = 0
    positions_digest: str = ""
    slots: Slots | None = None  # of its positions' times
    found_through: int = 0  # positions up to this id were there before the chain began
    periods: int = 0  # closed so far, with its own
    indexed: int = 0  # the id at which the last of those ends
    last_period: str = ""  # the digest of the last earlier seal that closed one
    period: Period | None = None
    format: str = FORMAT

    @property
    def name(self) -> str:
        return f"Record seal {self.number}"


@dataclass(frozen=True, slots=True)
class SignedRecordSeal:
    statement: RecordStatement
    signature: bytes

    @classmethod
    def sign(cls, statement: RecordStatement, key: Ed25519PrivateKey) -> Self:
        return cls(statement, key.sign(statement.text.encode()))

    @classmethod
    def parse(cls, text: str, signature: bytes, where: str) -> Self:
        try:
            stated = json.loads(text)
            period = stated["period"] and Period(**stated["period"])
            statement = RecordStatement(**stated | {"period": period})
            plain = (field for field in fields(statement) if field.type in (int, str))
            typed = all(type(stated[field.name]) is field.type for field in plain)
            if typed and statement.format == FORMAT and statement.text == text:
                return cls(statement, bytes(signature))
        except MALFORMED:
            pass
        raise EvidenceError(f"{where} is not a well-formed record seal.")

    @classmethod
    def from_plain(cls, outer: Any, where: str) -> Self:
        try:
            return cls.parse(outer["statement"], bytes.fromhex(outer["signature"]), where)
        except MALFORMED:
            raise EvidenceError(f"{where} is not a well-formed record seal.") from None

    def to_plain(self) -> dict[str, str]:
        return {"statement": self.statement.text, "signature": self.signature.hex()}

    def check(self, trusted: Collection[str]) -> RecordStatement:
        stated = self.statement
        check_signature(stated.text.encode(), self.signature, stated.key, trusted, stated.name)
        return stated


def removal_text(seal: RecordStatement, removed_at: datetime, days: int, key: str) -> str:
    """States that the positions of the period which `seal` closed have left the database."""
    stated = {
        "format": REMOVAL_FORMAT,
        "period": seal.periods,
        "digest": seal.digest,
        "removed_at": removed_at.isoformat(timespec="seconds"),
        "days": days,
        "key": key,
    }
    return canonical(stated)


def check_removal(
    text: str, signature: bytes, seal: RecordStatement, trusted: Collection[str]
) -> str:
    """Returns the key that signed the removal of the period which `seal` closed."""
    what = f"The record of the removal of period {seal.periods}"
    try:
        stated = json.loads(text)
        check_signature(text.encode(), signature, stated["key"], trusted, what)
        if (stated["format"], stated["digest"]) == (REMOVAL_FORMAT, seal.digest):
            return str(stated["key"])
    except MALFORMED:
        pass
    raise EvidenceError(f"{what} is not about that period.")


def merged(ranges: Iterable[Iterable[int]]) -> Slots:
    """A few ranges that cover all these. One wrong clock must not make them cover every time."""
    joined: Slots = []
    for low, high in sorted(map(tuple, ranges)):
        if joined and low <= joined[-1][1] + 1:
            joined[-1][1] = max(joined[-1][1], high)
        else:
            joined.append([low, high])
    by_gap = sorted(range(1, len(joined)), key=lambda n: joined[n - 1][1] - joined[n][0])
    starts = [0, *sorted(by_gap[: _MOST_RANGES - 1])] if joined else []
    ends = [*starts[1:], len(joined)]
    return [[joined[a][0], joined[b - 1][1]] for a, b in zip(starts, ends, strict=False)]


def overlap(some: Slots, others: Slots) -> bool:
    return any(low <= last and first <= high for low, high in some for first, last in others)
