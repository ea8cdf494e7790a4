"""The end of the chain: in the database, and as this machine remembers it."""

from collections.abc import Collection
from pathlib import Path

from django.conf import settings

from acknowledgement_centre.confirmations.models import Seal
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.wire.seal import EvidenceError, SignedSeal, Statement


def signed(row: Seal) -> SignedSeal:
    return SignedSeal.parse(row.statement, bytes(row.signature), f"Seal {row.number}")


def latest() -> SignedSeal | None:
    row = Seal.objects.defer("entries").order_by("-number").first()
    return signed(row) if row else None


def checked(trusted: Collection[str]) -> Statement | None:
    """The last seal, verified. Sealing onto a chain that was cut short would sign a forgery."""
    if path := remembered():
        require(read(path), path, trusted)
    seal = latest()
    return seal.check(trusted) if seal else None


def remembered() -> Path | None:
    path = Path(settings.AC_LAST_SEAL_FILE)
    return path if settings.AC_LAST_SEAL_FILE and path.exists() else None


def remember(seal: SignedSeal) -> None:
    if settings.AC_LAST_SEAL_FILE:
        keys.write_privately(Path(settings.AC_LAST_SEAL_FILE), f"{seal.to_json()}\n".encode())


def read(path: Path) -> SignedSeal:
    return SignedSeal.from_json(keys.read_small(path), str(path))


def require(seal: SignedSeal, source: Path, trusted: Collection[str]) -> None:
    """Checks that the chain holds this seal, which was kept outside the database."""
    try:
        kept = seal.check(trusted)
    except EvidenceError as error:
        raise EvidenceError(f"{source}: {error}") from None
    row = Seal.objects.defer("entries").filter(number=kept.number).first()
    if row is None:
        last = latest()
        number, through = (last.statement.number, last.statement.through) if last else (0, 0)
        raise EvidenceError(
            f"The chain was cut off: {source} holds seal {kept.number}, which reaches message "
            f"{kept.through}. Seal {min(number + 1, kept.number)} is missing, and nothing vouches "
            f"for message {min(through, kept.after) + 1} or any later one."
        )
    if row.statement != kept.text:
        raise EvidenceError(f"{kept.name} differs from the one in {source}: it was replaced.")
