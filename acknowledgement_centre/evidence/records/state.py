"""The chain of record seals at a glance, and its last seal for keeping elsewhere."""

import json
from datetime import timedelta

from django.utils import timezone

from ac_core.db import sql
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.records import head, sealing
from acknowledgement_centre.evidence.wire.seal import EvidenceError, SignedSeal

_OVERDUE = timedelta(minutes=1)
_OLDEST_SQL = """SELECT least(
    (SELECT at FROM evidence_journalentry WHERE id > %s ORDER BY id LIMIT 1),
    (SELECT received_at FROM node_fix WHERE id > %s ORDER BY id LIMIT 1))"""


def problem() -> str:
    """Why records are not being sealed, or an empty text."""
    try:
        last = head.checked(keys.trusted())
    except EvidenceError as error:
        return str(error)
    oldest = sql.fetch(_OLDEST_SQL, [last.journal_through, last.positions_through])[0][0]
    if oldest and timezone.now() - oldest > _OVERDUE:
        return "The sealing of records is behind. Is the worker stopped, or an import running?"
    return ""


def exported_with(seal: SignedSeal) -> str:
    """A seal's file, with the latest record seal as a member that the first release ignores."""
    sealing.seal_pending(patience=2)
    records = head.latest()
    members = {head.MEMBER: records.to_plain()} if records else {}
    return json.dumps(json.loads(seal.to_json()) | members)
