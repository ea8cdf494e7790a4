"""Checks the record seals, then the journal and the positions, then the tables."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from django.dispatch import Signal

from ac_core.db import sql
from acknowledgement_centre.evidence.chain import writers
from acknowledgement_centre.evidence.models import PositionRemoval, RecordSeal
from acknowledgement_centre.evidence.records import (
    head,
    paging,
    rows,
    sealing,
    stored_positions,
    visits,
)
from acknowledgement_centre.evidence.records.backdating import Arrivals
from acknowledgement_centre.evidence.records.period_index import PeriodIndex
from acknowledgement_centre.evidence.records.registry import TABLES
from acknowledgement_centre.evidence.records.snapshots import one_snapshot
from acknowledgement_centre.evidence.records.transitions import Floor, floor_of
from acknowledgement_centre.evidence.wire import journal, tree
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement, check_removal
from acknowledgement_centre.evidence.wire.seal import EvidenceError

# Sent by `verify_evidence`. A receiver checks what it derives from the messages, and returns a
# sentence about that or raises EvidenceError.
verifying = Signal()


@dataclass(slots=True)
class VerifiedRecords:
    last: RecordStatement = field(default_factory=RecordStatement)
    began_at: str = ""
    entries: int = 0
    positions: int = 0
    removed_positions: int = 0  # of those, by retention
    found: bool = False  # some positions or rows were sealed only when the chain began
    unsealed: int = 0
    signers: list[str] = field(default_factory=list)


def verify(trusted: Collection[str], seal_files: Sequence[Path] = ()) -> VerifiedRecords:
    """Raises EvidenceError at the first fault."""
    kept = [(seal, path) for path in seal_files if (seal := head.read(path))]
    with one_snapshot():
        for seal, path in kept:
            head.require(seal, path, trusted)
        walk = _Walk(trusted)
        for row in head.pages():
            walk.step(row)
        walk.finish()
        for table in TABLES.values():
            for history in rows.compared(table, walk.floor):
                walk.result.found |= history[0].action == journal.FOUND
        visits.check()
    return walk.result


def listed(row: RecordSeal, seal: RecordStatement) -> tuple[dict[int, bytes], tree.Tree]:
    """The digests of a seal's entries by id, and their tree, if they are the ones signed."""
    entries = bytes(row.entries)
    if entries and len(entries) == seal.journal_count * tree.ENTRY.size:
        built = tree.tree_of(bytes(row.salt), entries)
        if built.root.hex() == seal.journal_root:
            return dict(tree.ENTRY.iter_unpack(entries)), built
    raise EvidenceError(f"{seal.name} was changed: its list is not the one that was signed.")


def require_listed(entry: journal.Entry, digests: dict[int, bytes], seal: RecordStatement) -> None:
    what = f"Entry {entry.id} of the journal, about row {entry.row_id} of {entry.relation},"
    if entry.id not in digests:
        raise EvidenceError(f"{what} was inserted: no record seal lists it.")
    if digests[entry.id] != entry.digest:
        raise EvidenceError(f"{what} was changed since record seal {seal.number}.")


class _Walk:
    def __init__(self, trusted: Collection[str]) -> None:
        self.trusted, self.result = trusted, VerifiedRecords()
        self._entries, self._arrivals = paging.entries_by_id(), Arrivals()
        self._ends: list[int] = []  # of the seals' ranges of the journal
        self._floors: list[Floor] = []
        self._removed_ends: list[int] = []
        self._removed_starts: list[int] = []
        for removal in PositionRemoval.objects.order_by("period"):
            seal = head.signed(head.closing(removal.period, trusted)).statement
            self._signed_by(
                check_removal(removal.statement, bytes(removal.signature), seal, trusted)
            )
            self._removed_starts.append(seal.period.after if seal.period else 0)
            self._removed_ends.append(seal.indexed)

    def floor(self, entry: int) -> Floor:
        at = bisect_left(self._ends, entry)
        return self._floors[at] if at < len(self._ends) else floor_of(self.result.last.settled)

    def step(self, row: RecordSeal) -> None:
        seal, result = self._link(row), self.result
        if seal.journal_count:
            self._check_entries(row, seal)
        if seal.positions_count and self._is_removed(seal.positions_through):
            self._require_none("id > %s AND id <= %s", seal.positions_after, seal.positions_through)
            result.removed_positions += seal.positions_count
        elif seal.positions_count:
            self._arrivals.check(stored_positions.verified(seal, bytes(row.salt)), seal.since)
        if seal.period and seal.period.root and not self._is_removed(seal.indexed):
            root = PeriodIndex.stored(seal.number, bytes(row.salt)).tree().root()
            if root.hex() != seal.period.root:
                raise EvidenceError(f"The index of record seal {seal.number} was changed.")
        self._signed_by(seal.key)
        result.last, result.began_at = seal, result.began_at or seal.sealed_at
        result.entries += seal.journal_count
        result.positions += seal.positions_count
        result.found |= seal.found_through > 0

    def finish(self) -> None:
        last = self.result.last
        self._require_none("id <= %s", 0)
        for table, what, through in (
            ("node_fix", "Position {} (node_fix)", last.positions_through),
            ("evidence_journalentry", "Entry {} of the journal", last.journal_through),
        ):
            if forged := writers.never_issued(table, through):
                raise EvidenceError(f"{what.format(forged)} was inserted: its id was never issued.")
            counting = f"SELECT count(*) FROM {table} WHERE id > %s"
            self.result.unsealed += sql.fetch(counting, [through])[0][0]
        if (beyond := next(self._entries, None)) and beyond.id <= last.journal_through:
            require_listed(beyond, {}, last)
        if last.settled:
            after = last.positions_through
            newest = stored_positions.between(after, after + sealing.POSITIONS_PER_PERIOD)
            self._arrivals.check(newest, last.settled)

    def _link(self, row: RecordSeal) -> RecordStatement:
        last = self.result.last
        if row.number > last.number + 1:
            raise EvidenceError(f"Record seal {last.number + 1} was removed.")
        seal = head.signed(row).check(self.trusted)
        place = row.number, seal.number, seal.previous
        if place != (last.number + 1, last.number + 1, last.digest if last.number else ""):
            raise EvidenceError(f"Record seal {row.number} does not continue the chain.")
        if any(getattr(row, column) != value for column, value in sealing.lookups(seal).items()):
            raise EvidenceError(f"{seal.name} was changed: its row contradicts what was signed.")
        return seal

    def _check_entries(self, row: RecordSeal, seal: RecordStatement) -> None:
        digests = listed(row, seal)[0]
        for key in digests:
            entry = next(self._entries, None)
            if entry is None or entry.id > key:
                raise EvidenceError(
                    f"Entry {key} of the journal was removed: record seal {seal.number} lists it."
                )
            require_listed(entry, digests if entry.id == key else {}, seal)
        self._ends.append(seal.journal_through)
        self._floors.append(floor_of(seal.since))

    def _is_removed(self, position: int) -> bool:
        at = bisect_left(self._removed_ends, position)
        return at < len(self._removed_ends) and self._removed_starts[at] < position

    def _require_none(self, condition: str, *values: int) -> None:
        key = sql.fetch(f"SELECT min(id) FROM node_fix WHERE {condition}", values)[0][0]
        if key is not None:
            raise EvidenceError(f"Position {key} (node_fix) was inserted: no record seal lists it.")

    def _signed_by(self, key: str) -> None:
        if key not in self.result.signers:
            self.result.signers.append(key)
