"""Time stamps (RFC 3161) over seals. A token is an authority's whole TimeStampResp, in DER."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from hashlib import sha256

import rfc3161_client as tsp
from cryptography import x509

from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError

Roots = Sequence[x509.Certificate]

_SHA256 = x509.ObjectIdentifier("2.16.840.1.101.3.4.2.1")
_GRANTED = 0  # RFC 3161, 2.4.2


class BadToken(Exception):
    """Says why, in words that follow "The token"."""


@dataclass(frozen=True, slots=True)
class Request:
    octets: bytes
    nonce: int | None


@dataclass(frozen=True, slots=True)
class Link:
    """A seal's statement as it was signed, with the token over that text if it has one."""

    statement: str
    token: bytes | None = None


@dataclass(frozen=True, slots=True)
class Dated:
    number: int
    digest: str
    sealed_at: datetime  # by the centre's clock
    stamped_at: datetime | None  # by the earliest token that covers it

    @property
    def delay(self) -> timedelta | None:
        return self.stamped_at - self.sealed_at if self.stamped_at else None


def request(statement: str) -> Request:
    """The authority learns only the statement's digest."""
    built = tsp.TimestampRequestBuilder(statement.encode(), tsp.HashAlgorithm.SHA256).build()
    return Request(built.as_bytes(), built.nonce)


def time_of(token: bytes, statement: str, roots: Roots, nonce: int | None = None) -> datetime:
    """When the token says that the statement existed. Without roots, no signature is checked."""
    digest = sha256(statement.encode()).digest()
    try:
        response = tsp.decode_timestamp_response(token)
        if response.status != _GRANTED:
            raise BadToken(f"was not granted: its status is {response.status}")
        info = response.tst_info
        if (info.message_imprint.hash_algorithm, info.message_imprint.message) != (_SHA256, digest):
            raise BadToken("is for another digest")
        if nonce is not None and info.nonce != nonce:
            raise BadToken("answers another request: its nonce differs")
        if not response.signed_data.certificates:
            raise BadToken("lacks its signer's certificate")
        if roots:
            tsp.VerifierBuilder(roots=list(roots)).build().verify(response, digest)
        return info.gen_time
    except tsp.VerificationError:
        raise BadToken("is not signed by a time-stamping authority under the given roots") from None
    except (*MALFORMED, x509.InvalidVersion, x509.DuplicateExtension):
        raise BadToken("is not a well-formed time stamp") from None


def dated(links: Iterable[Link], roots: Roots, chain: str) -> Iterator[Dated]:
    """Takes seals of one chain, newest first.

    A statement holds the digest of the one before, so a token covers every seal that is linked to
    it without a gap.
    """
    expected, stamped_at = "", None
    for link in links:
        number, previous, sealed_at, digest = _read(link.statement, chain)
        if digest != expected:
            stamped_at = None
        if link.token is not None:
            try:
                at = time_of(link.token, link.statement, roots)
            except BadToken as error:
                raise EvidenceError(f"The token of seal {number} of the {chain} {error}.") from None
            stamped_at = min(at, stamped_at or at)
        expected = previous
        yield Dated(number, digest, sealed_at, stamped_at)


def _read(statement: str, chain: str) -> tuple[int, str, datetime, str]:
    try:
        stated = json.loads(statement)
        at = datetime.fromisoformat(stated["sealed_at"])
        if at.tzinfo and type(stated["number"]) is int:
            return stated["number"], stated["previous"], at, sha256(statement.encode()).hexdigest()
    except MALFORMED:
        pass
    raise EvidenceError(f"A seal of the {chain} is not well-formed: {statement!r:.60}.")
