"""Brings the archived and removed messages back, for an inquiry."""

from collections.abc import Iterator
from itertools import islice, takewhile
from pathlib import Path

from django.db import transaction

from acknowledgement_centre.backup import archive_file, archiving
from acknowledgement_centre.calls.interpreter import storage
from acknowledgement_centre.confirmations.models import Access, Message
from acknowledgement_centre.evidence.chain import head, keys, verification
from acknowledgement_centre.evidence.models import ArchiveLoad
from acknowledgement_centre.evidence.wire.seal import EvidenceError

_BATCH = 2000


def load(folder: Path) -> int:
    """Says how many messages came back. They keep their ids, and their seals cover them again."""
    trusted, kept = keys.trusted(), list(filter(None, [head.remembered()]))
    archived = archive_file.verify_folder(folder, trusted)
    if not archived:
        raise EvidenceError(f"{folder} holds no archive.")
    archiving.require_ours(archived, folder)
    verification.verify(trusted, kept)
    with transaction.atomic():
        storage.become_writer(wait=True)  # a removal takes this lock too
        if not (gone := verification.absent(trusted)):
            return 0
        if archived.number < gone.seal:
            raise EvidenceError(
                f"{folder} ends with seal {archived.number}, but messages were removed up to seal "
                f"{gone.seal}. They went to {gone.folder!r}."
            )
        messages = _messages(folder, gone.through)
        while batch := list(islice(messages, _BATCH)):
            Message.objects.bulk_create(batch)
        ArchiveLoad.objects.create(loaded=True)
        subject = f"the archived messages 1 to {gone.through}"
        Access.objects.create(actor="command line", action="loaded", subject=subject)
        verification.verify(trusted, kept)  # the files were read a second time
    return gone.total


def _messages(folder: Path, through: int) -> Iterator[Message]:
    wanted = takewhile(lambda fields: fields["id"] <= through, archive_file.messages(folder))
    return (Message(**fields) for fields in wanted)
