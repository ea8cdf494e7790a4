"""Makes record seals. Each closes a range of the journal's ids, and one of the positions'."""

import secrets
import time
from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings
from django.db import transaction
from django.db.models import Min

from ac_core.db import locks, sql
from ac_core.db.locks import Lock
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.evidence.chain import keys, writers
from acknowledgement_centre.evidence.models import JournalEntry, PositionList, RecordSeal
from acknowledgement_centre.evidence.records import enrolment, head, stored_positions
from acknowledgement_centre.evidence.records.period_index import PeriodIndex
from acknowledgement_centre.evidence.wire import journal, positions, tree
from acknowledgement_centre.evidence.wire.record_seal import (
    Period,
    RecordStatement,
    SignedRecordSeal,
    merged,
)
from acknowledgement_centre.evidence.wire.seal import EvidenceError

PAUSE = timedelta(seconds=3)  # between the worker's seals
PERIOD = timedelta(minutes=10)
ENTRIES_PER_SEAL = 10_000
POSITIONS_PER_SEAL = 20_000
POSITIONS_PER_PERIOD = 200_000
# After this, a period whose positions differ from their seals is closed without an index, so that
# it does not hold up the proofs of later ones.
_GIVE_UP = timedelta(hours=1)
_JOURNAL, _POSITIONS = JournalEntry._meta.db_table, enrolment.POSITIONS
# No transaction that is still open began before this, so whatever is stored later is newer.
_SETTLED_SQL = """
    SELECT least(now(), min(xact_start)) FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend'"""

# When this process last saw that nothing was left to seal, and the last seal's digest then.
_quiet = ("", "")


def seal_pending(patience: float = 10, close: bool = False) -> bool:
    """Seals all that was committed before this call, and says whether it could.

    It waits `patience` seconds for open transactions and for another sealer. With `close` it also
    ends the current period, after which its positions can be proved.
    """
    run = _Run(patience)
    return run.repeat(run.seal_next) and run.repeat(partial(run.close_next, close)) and run.complete


def keep_up() -> None:
    """The worker's turn. It leaves what is too new, and ends soon even if there is a backlog."""
    run = _Run(patience=1, pause=PAUSE)
    if run.pending:
        run.repeat(run.seal_next, hurried=True)
    if run.unindexed:
        run.repeat(partial(run.close_next, False), hurried=True)


class _Run:
    def __init__(self, patience: float, pause: timedelta = timedelta()) -> None:
        global _quiet
        self.key: Ed25519PrivateKey = keys.signing_key()
        self.trusted = keys.trusted()
        self.deadline = time.monotonic() + patience
        last = head.checked(self.trusted)
        self.reach = {_JOURNAL: last.journal_through, _POSITIONS: last.positions_through}
        self.complete, self.pending, self.unindexed, self.settled = False, False, False, ""
        if last.number and timedelta() <= datetime.now(UTC) - last.time < pause:
            return
        sql.execute("SELECT pg_stat_clear_snapshot()")
        moment = min(sql.fetch(_SETTLED_SQL)[0][0].astimezone(UTC), datetime.now(UTC))
        # The demo stores its past in one go, so its seals do not say when a row was not there yet.
        self.settled = "" if settings.AC_DEMO else moment.isoformat(timespec="microseconds")
        newest = {table: writers.newest(table) for table in self.reach}
        pending = [table for table in newest if newest[table] > self.reach[table]]
        if not pending:
            _quiet = last.digest, self.settled
        ready = [table for table in pending if writers.outwait(table, self.deadline)]
        self.reach |= {table: newest[table] for table in ready}
        self.complete, self.pending = ready == pending, bool(ready)
        self.unindexed = last.indexed < last.positions_through

    def repeat(self, step: Callable[[RecordStatement], bool], hurried: bool = False) -> bool:
        """Takes steps under the sealer's lock until one says that it was the last."""
        while True:
            with transaction.atomic():
                # An older snapshot would miss the rows that we have waited for.
                sql.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                locked = locks.try_to_take(Lock.RECORD_SEALING)
                if locked and not step(head.checked(self.trusted)):
                    return True
            late = time.monotonic() > self.deadline
            if (hurried and late) or (not locked and (hurried or late)):
                return False
            if not locked:
                time.sleep(writers.POLL)

    def seal_next(self, last: RecordStatement) -> bool:
        salt = secrets.token_bytes(32)
        entries = _entries(last.journal_through, self.reach[_JOURNAL])
        rows = _positions(last.positions_through, self.reach[_POSITIONS])
        if not (entries or rows):
            return False
        packed = b"".join(tree.ENTRY.pack(entry.id, entry.digest) for entry in entries)
        heads = [positions.HEAD.unpack_from(row) for row in rows]
        statement = replace(
            self._after(last),
            journal_through=entries[-1].id if entries else last.journal_through,
            journal_count=len(entries),
            journal_root=tree.tree_of(salt, packed).root.hex() if entries else "",
            positions_through=heads[-1][0] if rows else last.positions_through,
            positions_count=len(rows),
            positions_digest=stored_positions.digest(salt, rows) if rows else "",
            slots=merged((slot, slot) for slot in {positions.slot_of(at) for _, at, _ in heads}),
        )
        more = (
            statement.journal_through < self.reach[_JOURNAL]
            or statement.positions_through < self.reach[_POSITIONS]
        )
        if self.complete and not more:
            # It never goes back, whatever the database says of its transactions.
            statement = replace(statement, settled=max(self.settled, statement.since))
        self._store(statement, salt, packed)
        if rows:
            marks = stored_positions.marks(rows, statement.positions_through)
            PositionList.objects.create(seal=statement.number, content=marks)
        return more

    def close_next(self, now: bool, last: RecordStatement) -> bool:
        unindexed = RecordSeal.objects.filter(positions_through__gt=last.indexed).defer("entries")
        unindexed = unindexed.order_by("positions_through")
        if not (first := unindexed.first()):
            return False
        age = datetime.now(UTC) - head.signed(first).check(self.trusted).time
        full = last.positions_through - last.indexed >= POSITIONS_PER_PERIOD
        if not (now or full or age >= PERIOD):
            return False
        rows = unindexed.filter(positions_through__lte=last.indexed + POSITIONS_PER_PERIOD)
        seals = [head.signed(row).check(self.trusted) for row in rows or [first]]
        through, salt = seals[-1].positions_through, secrets.token_bytes(32)
        try:
            stored = stored_positions.verified_between(last.indexed, through, self.trusted)
            index = PeriodIndex.of(salt, stored)
            root = index.tree().root().hex()
        except EvidenceError:
            if age < _GIVE_UP:
                raise
            index, root = None, ""
        except (ValueError, OverflowError):  # a place or time that only a superuser can store
            index, root = None, ""
        slots = merged(span for seal in seals for span in seal.slots or ())
        period = Period(last.indexed, root, slots, *_block(last.periods + 1, slots, self.trusted))
        statement = replace(
            self._after(last), periods=last.periods + 1, indexed=through, period=period
        )
        self._store(statement, salt, b"")
        if index:
            index.store(statement.number)
        return through < last.positions_through

    def _after(self, last: RecordStatement) -> RecordStatement:
        """The seal after `last`, with nothing in it yet."""
        since = max(last.settled, _quiet[1] if last.number and _quiet[0] == last.digest else "")
        now = datetime.now(UTC).isoformat(timespec="microseconds")
        if since > now:  # our own clock was set back, so these rows may bear any time
            since = ""
        return RecordStatement(
            number=last.number + 1,
            previous=last.digest if last.number else "",
            key=keys.public_half(self.key),
            sealed_at=now,
            since="" if settings.AC_DEMO else since,
            settled="" if settings.AC_DEMO else since,
            journal_after=last.journal_through,
            journal_through=last.journal_through,
            positions_after=last.positions_through,
            positions_through=last.positions_through,
            slots=[],
            found_through=last.found_through if last.number else enrolment.positions_found(),
            periods=last.periods,
            indexed=last.indexed,
            last_period=last.digest if last.period else last.last_period,
        )

    def _store(self, statement: RecordStatement, salt: bytes, entries: bytes) -> None:
        sql.execute(intake.DURABLE_SQL)  # a seal lost in a crash would look like tampering
        seal = SignedRecordSeal.sign(statement, self.key)
        RecordSeal.objects.create(
            number=statement.number,
            statement=statement.text,
            signature=seal.signature,
            salt=salt,
            entries=entries,
            **lookups(statement),
        )
        transaction.on_commit(partial(head.remember, seal))


def lookups(seal: RecordStatement) -> dict[str, int | None]:
    """The columns by which a seal's row is found."""
    return {
        "journal_through": seal.journal_through if seal.journal_count else None,
        "positions_through": seal.positions_through if seal.positions_count else None,
        "period": seal.periods if seal.period else None,
    }


def _entries(after: int, newest: int) -> list[journal.Entry]:
    rows = JournalEntry.objects.filter(id__gt=after, id__lte=newest)
    if newest <= after or (first := rows.aggregate(first=Min("id"))["first"]) is None:
        return []
    rows = rows.filter(id__lt=first + ENTRIES_PER_SEAL).order_by("id")
    return list(map(journal.Entry._make, rows.values_list(*journal.Entry._fields)))


def _positions(after: int, newest: int) -> list[bytes]:
    if newest <= after:
        return []
    first = sql.fetch("SELECT min(id) FROM node_fix WHERE id > %s", [after])[0][0] or newest
    return stored_positions.between(after, min(newest, first + POSITIONS_PER_SEAL - 1))


def _block(number: int, own: list[list[int]], trusted: Collection[str]) -> tuple[Any, str]:
    """The slots of the block that this period ends, and the digest of the period before that."""
    slots, earlier = list(own), number - 1
    while earlier:
        seal = head.signed(head.closing(earlier, trusted)).statement
        if earlier == number - (number & -number):
            return merged(slots), seal.digest
        slots += seal.period.block_slots if seal.period else ()
        earlier -= earlier & -earlier
    return merged(slots), ""
