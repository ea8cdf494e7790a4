"""Finds the seals of both chains in a bundle, to add their time stamps or to verify those."""

import json
from collections.abc import Iterable
from io import BytesIO
from typing import IO

from acknowledgement_centre.evidence.bundle import checking, layout
from acknowledgement_centre.evidence.timestamps import bundled, delays
from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError, SignedSeal
from acknowledgement_centre.evidence.wire.timestamp import Roots


def lines(seals: Iterable[SignedSeal], proofs: bytes) -> list[bytes]:
    """Only the tokens that the centre has by now: an export never waits for the authority."""
    return list(bundled.lines(_by_chain([seal.statement.text for seal in seals], proofs)))


def verify(file: IO[bytes], verified: checking.Verified, roots: Roots, each: bool) -> list[str]:
    """Returns what to tell the reader. Call it once the seals and the proofs are verified."""

    def read(name: str) -> bytes:
        return checking.read(file, verified, name) if name in verified.digests else b""

    if not (stamps := read(bundled.NAME)):
        return [delays.NONE]
    try:
        messages = [json.loads(line)["statement"] for line in BytesIO(read(layout.SEALS))]
        proofs = read(layout.PROOFS) if verified.format == layout.GROUNDS_FORMAT else b""
        seals = _by_chain(messages, proofs)
    except MALFORMED:
        raise EvidenceError("The seals of the bundle are not well-formed.") from None
    return bundled.verify(BytesIO(stamps), seals, roots, each)


def _by_chain(messages: list[str], proofs: bytes) -> bundled.Statements:
    records = {seal["statement"] for line in BytesIO(proofs) for seal in json.loads(line)["seals"]}
    return {"messages": messages, "records": records}
