"""Removes whole periods of old positions, except those that a call can need."""

from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import accumulate

from django.db import transaction
from django.utils import timezone

from ac_core.db import locks, sql
from ac_core.db.locks import Lock
from acknowledgement_centre.calls.interpreter import audit
from acknowledgement_centre.confirmations.models import Access
from acknowledgement_centre.evidence.chain import head as message_head
from acknowledgement_centre.evidence.chain import keys, verification
from acknowledgement_centre.evidence.models import (
    PositionHold,
    PositionList,
    PositionRemoval,
    RecordSeal,
)
from acknowledgement_centre.evidence.records import head, proving, stored_positions, visits
from acknowledgement_centre.evidence.wire.positions import SLOT
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement, removal_text
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from sectors.trains.motion import limits

# What a reconstruction reads around a call, with a slot to spare for times that are revised.
_BEFORE, _AFTER = limits.LONGEST_STAND + SLOT, limits.LINGERS + SLOT
_NEEDED_SQL = f"""
    SELECT DISTINCT
        floor((date_part('epoch', least(started_at, episode_from)) - {_BEFORE}) / {SLOT})::int,
        floor((date_part('epoch', greatest(ended_at, episode_to)) + {_AFTER}) / {SLOT})::int
    FROM calls_call"""
_HELD_SQL = "SELECT first_slot, last_slot FROM evidence_positionhold"
_LAGGING_SQL = """
    SELECT EXISTS (SELECT FROM confirmations_pending JOIN confirmations_message ON id = message_id
        WHERE stored_at < now() - interval '1 minute')"""


@dataclass(slots=True)
class RetentionResult:
    periods: int = 0
    positions: int = 0
    faults: list[str] = field(default_factory=list)  # of periods that therefore stay


def hold_for_calls(through: int) -> None:
    """Keeps the positions of the calls up to this id, which are about to leave the database."""
    sql.execute(
        f"INSERT INTO evidence_positionhold (first_slot, last_slot) {_NEEDED_SQL} WHERE id <= %s "
        f"EXCEPT {_HELD_SQL}",
        [through],
    )


def remove_expired(days: int, now: datetime | None = None) -> RetentionResult:
    """Each period goes in a transaction of its own, with a signed record."""
    now, trusted, result = now or timezone.now(), keys.trusted(), RetentionResult()
    head.checked(trusted)
    if not _unneeded(now - timedelta(days), trusted) or sql.fetch(_LAGGING_SQL)[0][0]:
        return result
    # Whoever hides a call must not get the centre to sign the removal of its positions.
    verification.verify(trusted, list(filter(None, [message_head.remembered()])))
    audit.check_all()
    proving.prove({}, keys={PositionHold._meta.db_table: []})
    for seal in _unneeded(now - timedelta(days), trusted):
        try:
            count = _remove(seal, days, trusted)
        except EvidenceError as error:
            result.faults.append(str(error))
            continue
        result.periods, result.positions = result.periods + bool(count), result.positions + count
    if result.periods:
        subject = f"{result.positions:,} position(s) that were sealed over {days} day(s) ago"
        Access.objects.create(actor="retention", action="removed", subject=subject)
    return result


def _unneeded(before: datetime, trusted: Collection[str]) -> list[RecordStatement]:
    needed = sorted(sql.fetch(f"{_NEEDED_SQL} UNION {_HELD_SQL}"))
    firsts = [first for first, _ in needed]
    reaches = list(accumulate((last for _, last in needed), max))

    def is_needed(low: int, high: int) -> bool:
        begun = bisect_right(firsts, high)
        return begun > 0 and reaches[begun - 1] >= low

    present = RecordSeal.objects.filter(period__isnull=False).defer("entries").order_by("period")
    found = []
    for row in present.exclude(period__in=PositionRemoval.objects.values("period")):
        signed = head.signed(row)
        if signed.statement.time >= before:
            break
        period = signed.statement.period
        if period and not any(is_needed(*slots) for slots in period.slots):
            found.append(signed.check(trusted))
    return found


@transaction.atomic
def _remove(seal: RecordStatement, days: int, trusted: Collection[str]) -> int:
    assert seal.period
    locks.take(Lock.RETENTION)
    if PositionRemoval.objects.filter(period=seal.periods).exists():
        return 0  # another node was first
    span = seal.period.after, seal.indexed
    # Removing first would hide that somebody had tampered with these positions.
    count = len(stored_positions.verified_between(*span, trusted))
    key, visited = keys.signing_key(), visits.of_range(*span)
    text = removal_text(seal, timezone.now(), days, keys.public_half(key))
    signature = key.sign(text.encode())
    PositionRemoval.objects.create(period=seal.periods, statement=text, signature=signature)
    sql.execute("DELETE FROM node_fix WHERE id > %s AND id <= %s", span)
    sealed_by = RecordSeal.objects.filter(positions_through__range=(span[0] + 1, span[1]))
    numbers = [seal.number, *sealed_by.values_list("number", flat=True)]
    PositionList.objects.filter(seal__in=numbers).delete()
    visits.forget(visited)
    return count
