"""What a restore does for the chain of record seals."""

from datetime import datetime
from pathlib import Path

from django.utils import timezone

from acknowledgement_centre.backup import container, tables
from acknowledgement_centre.backup.create import configured_keys
from acknowledgement_centre.confirmations.models import Access
from acknowledgement_centre.evidence.models import RecordSeal
from acknowledgement_centre.evidence.records import head, verification
from acknowledgement_centre.evidence.records.transitions import floor_of
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement, SignedRecordSeal
from acknowledgement_centre.evidence.wire.seal import EvidenceError


def remembers_this_database() -> bool:
    """Even an empty centre has sealed something, and nothing is lost with that chain."""
    path = head.remembered()
    return bool(path and tables.exists(RecordSeal) and not _lacking(path, configured_keys()))


def verify(manifest: container.Manifest, trusted: list[str]) -> verification.VerifiedRecords:
    try:
        if manifest.record_seal:
            seal = SignedRecordSeal.from_plain(manifest.record_seal, "The backup's record seal")
            head.require(seal, Path(container.MANIFEST), trusted)
        return verification.verify(trusted)
    except EvidenceError as error:
        raise EvidenceError(f"The backup's evidence is not intact. {error}") from None


def dated(row: Access, last: RecordStatement) -> Access:
    """An entry of the empty centre's access log must not seem backdated in the restored one."""
    if (floor := floor_of(last.settled)) and row.at < floor:
        row.at, row.subject = timezone.now(), f"{row.subject} (at {_in_words(row.at)})"
    return row


def remember(trusted: list[str], superseded: bool) -> list[str]:
    """Remembers the last record seal. One that shows a loss of evidence is kept beside it."""
    notes = []
    try:
        if path := head.remembered():
            if not superseded and (loss := _lacking(path, [*trusted, *configured_keys()])):
                kept = path.with_stem(f"{path.stem}.before-{timezone.now():%Y%m%dT%H%M%SZ}")
                path.rename(kept)
                notes.append(f"This machine knew records that the backup lacks. {loss}")
                notes.append(f"That record seal is kept as {kept}.")
            path.unlink(missing_ok=True)
        if seal := head.latest():
            head.remember(seal)
    except (EvidenceError, OSError) as error:
        notes.append(f"The remembered record seal could not be renewed: {error}")
    return notes


def _lacking(path: Path, trusted: list[str]) -> str:
    try:
        if seal := head.read(path):
            head.require(seal, path, trusted)
    except EvidenceError as error:
        return str(error)
    return ""


def _in_words(moment: datetime) -> str:
    return f"{moment.isoformat(timespec='seconds')}, before the restore"
