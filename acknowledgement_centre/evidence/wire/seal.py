"""A seal: a statement in canonical JSON, and its Ed25519 signature (RFC 8032)."""

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from hashlib import sha256
from typing import Any, Self, cast

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

FORMAT = "ackcentre-seal/1"
# What reading hostile JSON into our own shapes can raise.
MALFORMED = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


class EvidenceError(Exception):
    """Evidence cannot be sealed, exported or trusted. The text says where and why."""


def canonical(stated: dict[str, Any]) -> str:
    return json.dumps(stated, sort_keys=True, separators=(",", ":"))


class Signable:
    """The statement of either chain: a dataclass whose canonical text is what gets signed."""

    __slots__ = ()
    sealed_at: str

    @property
    def text(self) -> str:
        return canonical(asdict(cast(Any, self)))

    @property
    def digest(self) -> str:
        return sha256(self.text.encode()).hexdigest()

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(self.sealed_at)


@dataclass(frozen=True, slots=True)
class Statement(Signable):
    number: int
    previous: str  # the digest of the statement before, or "" in the first
    after: int  # it lists every message with after < id <= through
    through: int
    count: int
    total: int  # with all earlier seals
    root: str
    sealed_at: str
    key: str
    format: str = FORMAT

    @property
    def name(self) -> str:
        return f"Seal {self.number} (messages {self.after + 1} to {self.through})"


@dataclass(frozen=True, slots=True)
class SignedSeal:
    statement: Statement
    signature: bytes

    @classmethod
    def sign(cls, statement: Statement, key: Ed25519PrivateKey) -> Self:
        return cls(statement, key.sign(statement.text.encode()))

    @classmethod
    def parse(cls, text: str, signature: bytes, where: str) -> Self:
        try:
            stated = json.loads(text)
            if stated["format"] != FORMAT:
                raise EvidenceError(f"{where} is not in the format {FORMAT}.")
            statement = Statement(**stated)
            typed = all(type(stated[field.name]) is field.type for field in fields(Statement))
            if typed and statement.text == text and statement.time.tzinfo:
                return cls(statement, bytes(signature))
        except MALFORMED:
            pass
        raise EvidenceError(f"{where} is not a well-formed seal.")

    @classmethod
    def from_json(cls, document: bytes, where: str) -> Self:
        try:
            outer = json.loads(document)
            return cls.parse(outer["statement"], bytes.fromhex(outer["signature"]), where)
        except MALFORMED:
            raise EvidenceError(f"{where} is not a well-formed seal.") from None

    def to_json(self) -> str:
        return json.dumps({"statement": self.statement.text, "signature": self.signature.hex()})

    def check(self, trusted: Collection[str]) -> Statement:
        stated = self.statement
        check_signature(stated.text.encode(), self.signature, stated.key, trusted, stated.name)
        return stated


def check_signature(
    signed: bytes, signature: bytes, key: Any, trusted: Collection[str], what: str
) -> None:
    """Verifies with a trusted key, which is 32 octets in hex.

    A statement names its key, but that does not make the key trusted.
    """
    if not isinstance(key, str) or key not in trusted:
        raise EvidenceError(f"{what} is signed with a key that is not trusted: {key!r:.70}.")
    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(key)).verify(signature, signed)
    except InvalidSignature:
        raise EvidenceError(f"{what} was changed: its signature does not match.") from None
