"""Copies whole sealed periods to a folder. Each run continues after the folder's last seal."""

import gzip
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from acknowledgement_centre.analysis.incidents.contents import gather
from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.backup import archive_file, files
from acknowledgement_centre.confirmations.models import Message, Seal
from acknowledgement_centre.evidence.chain import head, keys, verification
from acknowledgement_centre.evidence.wire import record
from acknowledgement_centre.evidence.wire.seal import EvidenceError, Statement


@dataclass(frozen=True, slots=True)
class Archived:
    path: Path | None  # None if nothing was due
    messages: int
    held_by: Incident | None


def archive(before: datetime, folder: Path) -> Archived:
    trusted = keys.trusted()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise EvidenceError(f"Cannot write {folder}: {error.strerror}.") from None
    done = archive_file.verify_folder(folder, trusted)
    if done:
        require_ours(done, folder)
    first = done.number + 1 if done else 1
    if (gone := verification.absent(trusted)) and first <= gone.seal:
        raise EvidenceError(
            f"{folder} lacks seal {first}, whose messages were removed. "
            f"Use the archive that has them, which was in {gone.folder!r}."
        )
    last, held_by = last_due(first, before, done.through if done else 0)
    if last < first:
        return Archived(None, 0, held_by)
    path = folder / archive_file.name(first, last)
    with files.appearing(path) as draft:
        with gzip.GzipFile("", "wb", 6, draft) as packed:
            for line in _lines(first, last):
                packed.write(json.dumps(line).encode() + b"\n")
        draft.flush()
        written = archive_file.verify_file(Path(draft.name), done, trusted)
    assert written
    return Archived(path, written.total - (done.total if done else 0), held_by)


def require_ours(seal: Statement, folder: Path) -> None:
    if not Seal.objects.filter(number=seal.number, statement=seal.text).exists():
        raise EvidenceError(f"{folder} holds another chain than this centre's. Use a new folder.")


def last_due(first: int, before: datetime, after: int) -> tuple[int, Incident | None]:
    holds = {
        message: incident
        for incident in Incident.objects.filter(status=Incident.Status.OPEN)
        for message in gather(incident).message_ids
        if message > after
    }
    earliest, last = min(holds, default=None), first - 1
    rows = Seal.objects.filter(number__gte=first).defer("entries").order_by("number")
    for row in rows.iterator():
        seal = head.signed(row).statement
        if seal.time >= before:
            break
        if earliest is not None and earliest <= seal.through:
            return last, holds[earliest]
        last = seal.number
    return last, None


def _lines(first: int, last: int) -> Iterator[dict[str, Any]]:
    yield {"format": archive_file.FORMAT, "last": last}
    rows = Seal.objects.filter(number__range=(first, last)).defer("entries").order_by("number")
    for row in rows.iterator():
        seal = head.signed(row)
        yield json.loads(seal.to_json()) | {"salt": bytes(row.salt).hex()}
        sealed = Message.objects.filter(id__gt=seal.statement.after, id__lte=seal.statement.through)
        yield from map(record.to_json, sealed.order_by("id").values(*record.COLUMNS))
