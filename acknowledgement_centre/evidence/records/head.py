"""The end of the chain of record seals: in the database, and as this machine remembers it."""

import json
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from django.conf import settings

from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.models import RecordSeal
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement, SignedRecordSeal
from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError

MEMBER = "records"  # of a seal's file
_PAGE = 200


def signed(row: RecordSeal) -> SignedRecordSeal:
    return SignedRecordSeal.parse(row.statement, bytes(row.signature), f"Record seal {row.number}")


def latest() -> SignedRecordSeal | None:
    row = RecordSeal.objects.defer("entries").order_by("-number").first()
    return signed(row) if row else None


def closing(period: int, trusted: Collection[str]) -> RecordSeal:
    """The seal that closed a period, verified."""
    row = RecordSeal.objects.filter(period=period).first()
    stated = signed(row).check(trusted) if row else None
    if not (row and stated and stated.period and stated.periods == period):
        raise EvidenceError(f"The record seal that closed period {period} was removed or changed.")
    return row


def pages(**conditions: Any) -> Iterator[RecordSeal]:
    rest = seals = RecordSeal.objects.filter(**conditions).order_by("number")
    while page := list(rest[:_PAGE]):
        yield from page
        rest = seals.filter(number__gt=page[-1].number)


def checked(trusted: Collection[str]) -> RecordStatement:
    """The last seal, verified. Before the first, it is a blank statement with the number 0."""
    if (path := remembered()) and (kept := read(path)):
        require(kept, path, trusted)
    seal = latest()
    return seal.check(trusted) if seal else RecordStatement()


def remembered() -> Path | None:
    return path if (path := _file()) and path.exists() else None


def remember(seal: SignedRecordSeal) -> None:
    if path := _file():
        keys.write_privately(path, f"{json.dumps({MEMBER: seal.to_plain()})}\n".encode())


def read(path: Path) -> SignedRecordSeal | None:
    """None for a file of the first release, which holds only a seal of messages."""
    try:
        member = json.loads(keys.read_small(path)).get(MEMBER)
    except MALFORMED:
        raise EvidenceError(f"{path} is not a well-formed seal.") from None
    return SignedRecordSeal.from_plain(member, str(path)) if member else None


def require(seal: SignedRecordSeal, source: Path, trusted: Collection[str]) -> None:
    """Checks that the chain holds this seal, which was kept outside the database."""
    try:
        kept = seal.check(trusted)
    except EvidenceError as error:
        raise EvidenceError(f"{source}: {error}") from None
    text = RecordSeal.objects.filter(number=kept.number).values_list("statement", flat=True).first()
    if text is None:
        raise EvidenceError(
            f"The chain of records was cut off: {source} holds record seal {kept.number}, "
            f"of {kept.sealed_at}, which the database lacks."
        )
    if text != kept.text:
        raise EvidenceError(f"{kept.name} differs from the one in {source}: it was replaced.")


def _file() -> Path | None:
    if not settings.AC_LAST_SEAL_FILE:
        return None
    path = Path(settings.AC_LAST_SEAL_FILE)
    return path.with_stem(f"{path.stem}.records")
