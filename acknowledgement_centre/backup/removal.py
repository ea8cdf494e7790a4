"""Takes archived messages out of the database. Nothing but an operator's command calls this."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pgtrigger
from django.db import connection, transaction
from django.utils import timezone

from acknowledgement_centre.backup import archive_file, archiving, retention
from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.interpreter import storage
from acknowledgement_centre.calls.models import Event
from acknowledgement_centre.confirmations.models import Access, Message, Removal, Seal
from acknowledgement_centre.evidence.chain import head, keys, verification
from acknowledgement_centre.evidence.models import ArchiveLoad
from acknowledgement_centre.evidence.wire.removal import Removed
from acknowledgement_centre.evidence.wire.seal import EvidenceError, Statement

# Ranges of ids, `low <= id < high`, after which the chain must not be cut: what is left of an
# episode would give other calls than the whole. Highest first.
_SPANS_SQL = """
    SELECT min(message_id), max(message_id) AS high FROM (
        SELECT a.message_id, c.call_id FROM calls_attempt a
        JOIN calls_confirmation c ON c.id = a.confirmation_id
        UNION ALL SELECT message_id, call_id FROM calls_callevent
    ) held JOIN calls_call ON calls_call.id = call_id
    GROUP BY gc_ref, episode_from HAVING min(message_id) <= %(through)s
    UNION ALL SELECT min(message_id), 9223372036854775807 FROM confirmations_pending
    HAVING count(*) > 0
    ORDER BY high DESC
"""
# The alarm task drops the assessments of calls that are gone, as after a rebuild.
_DELETIONS = (
    "DELETE FROM calls_attempt WHERE message_id <= %s",
    "DELETE FROM calls_callevent WHERE message_id <= %s",
    "DELETE FROM calls_unreadable WHERE message_id <= %s",
    "DELETE FROM calls_confirmation WHERE id <= %s",
    "DELETE FROM calls_call WHERE id <= %s",
    "DELETE FROM confirmations_message WHERE id <= %s",
)


@dataclass(frozen=True, slots=True)
class RemovalResult:
    messages: int
    seals_kept: int  # archived and old enough, but their calls go on in later messages


def remove(before: datetime, folder: Path) -> RemovalResult:
    key, trusted = keys.signing_key(), keys.trusted()
    archived = archive_file.verify_folder(folder, trusted)
    if not archived:
        return RemovalResult(0, 0)
    # Removing first would hide that somebody had tampered with these messages.
    verification.verify(trusted, list(filter(None, [head.remembered()])))
    archiving.require_ours(archived, folder)
    with transaction.atomic(), connection.cursor() as cursor, connection.wrap_database_errors:
        storage.become_writer(wait=True)
        cursor.execute("SET LOCAL enable_seqscan = on")
        cursor.execute("LOCK TABLE analysis_incident, analysis_incidententry IN SHARE MODE")
        earlier, signed = verification.absent(trusted), verification.last_removal(trusted)
        gone, after, total = (
            (earlier.seal, earlier.through, earlier.total) if earlier else (0, 0, 0)
        )
        due = min(archived.number, archiving.last_due(gone + 1, before, after)[0])
        last = _last_clear(gone + 1, due)
        if not last or (signed and last.number < signed.seal):  # a loaded archive goes whole
            return RemovalResult(0, max(0, due - gone))
        count = Message.objects.filter(id__lte=last.through).count()
        if count != last.total - total:
            raise EvidenceError("The messages changed meanwhile. Run `verify_evidence`.")
        stated = Removed(
            seal=last.number,
            digest=last.digest,
            through=last.through,
            total=last.total,
            folder=str(folder.absolute()),
            removed_at=timezone.now().isoformat(timespec="seconds"),
            key=keys.public_half(key),
        )
        signature = key.sign(stated.text.encode())
        record = {"statement": stated.text, "signature": signature}
        Removal.objects.get_or_create(through=last.through, defaults=record)
        if signed and not earlier:
            ArchiveLoad.objects.create(loaded=False)
        subject = f"the archived messages {after + 1} to {last.through}"
        Access.objects.create(actor="command line", action="removed", subject=subject)
        retention.hold_for_calls(last.through)
        _delete(last.through)
        events.record(Event.Kind.REBUILT, [None])
    return RemovalResult(count, due - last.number)


def _delete(through: int) -> None:
    with (
        pgtrigger.ignore("confirmations.Message:evidence_is_immutable"),
        connection.cursor() as cursor,
    ):
        for deletion in _DELETIONS:
            cursor.execute(deletion, [through])


def _last_clear(first: int, last: int) -> Statement | None:
    """Returns the last of these seals whose end does not cut through an episode."""
    rows = Seal.objects.filter(number__range=(first, last)).defer("entries").order_by("-number")
    row = rows.first()
    for low, high in _spans(row.through) if row else ():
        if row and low <= row.through < high:
            row = rows.filter(through__lt=low).first()
    return head.signed(row).statement if row else None


def _spans(through: int) -> Iterator[tuple[int, int]]:
    with connection.cursor() as cursor:
        cursor.execute(_SPANS_SQL, {"through": through})
        yield from cursor
