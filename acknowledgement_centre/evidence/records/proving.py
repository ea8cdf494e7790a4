"""Writes proofs of records and positions, which `evidence.wire.proofs.check` reads."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping
from hashlib import sha256
from typing import Any

from acknowledgement_centre.evidence.chain import keys as key_files
from acknowledgement_centre.evidence.models import JournalEntry, PositionRemoval, RecordSeal
from acknowledgement_centre.evidence.records import (
    head,
    period_index,
    sealing,
    stored_positions,
    transitions,
    verification,
    visits,
)
from acknowledgement_centre.evidence.records.backdating import Arrivals
from acknowledgement_centre.evidence.records.registry import TABLES, Table
from acknowledgement_centre.evidence.records.rows import compared
from acknowledgement_centre.evidence.records.snapshots import one_snapshot
from acknowledgement_centre.evidence.wire import journal, positions, proofs, tree
from acknowledgement_centre.evidence.wire.questions import Question
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement, SignedRecordSeal
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from sectors.node.positions.history import SUBJECT_SQL

_NOT_SEALED = (
    "The newest records are not sealed yet, perhaps because an import is running. "
    "Try again when it has ended."
)
_OF_SUBJECTS = f"""id > %s AND id <= %s AND id = ANY(ARRAY(
    SELECT id FROM unnest(%s::text[], %s::float8[]) AS asked (subject, start), LATERAL (
        SELECT id FROM node_fix WHERE {SUBJECT_SQL} = subject COLLATE "C"
        AND at >= to_timestamp(start) AND at < to_timestamp(start + {positions.SLOT}) OFFSET 0
    ) AS found))"""


def prove(
    rows: Mapping[str, Collection[int]],
    question: Question | None = None,
    keys: Mapping[str, Collection[str]] | None = None,
) -> dict[str, Any]:
    """Seals what is pending, and returns one proof as plain JSON. Call it outside a transaction.

    `rows` are primary keys by table, such as `{"node_registration": [7]}`; the tables are those of
    `records.registry`. The proof holds each row's text, so it needs no copy beside it.

    `question` asks for all positions of some subjects, each in its own span of time, and for all
    visits to some places. A visit names a slot, a place and a subject, and no position: to get
    the positions of a place, ask for its visitors as subjects too. The place "P" and a `cell_id`
    has the subjects with a position assigned to that cell.

    `keys` are values of a table's key column (see the registry), such as a radio's MSISDN or an
    area's number. Their rows are compared with the journal, so that a removed one is noticed, but
    they are not put into the proof, and their completeness is not proven offline. A table
    without a key column is compared as a whole.

    Raises EvidenceError if a row or position differs from its seal, or cannot be sealed now.
    `calls.interpreter.audit.check_calls` does the same for the rows derived from messages.
    """
    question, trusted = question or Question(), key_files.trusted()
    if not sealing.seal_pending(close=bool(question.slots())):
        raise EvidenceError(_NOT_SEALED)
    head.checked(trusted)
    with one_snapshot():
        prover = _Prover(trusted, question)
        for name, values in (keys or {}).items():
            prover.check_rows(_table(name), _ids_by_key(_table(name), values))
        proved = [row for name, ids in rows.items() for row in prover.rows(_table(name), set(ids))]
        periods = {
            str(seal.periods): prover.period(seal)
            for seal in question.periods(prover.head, prover.closing)
        }
        proof = {
            "format": proofs.FORMAT,
            "head": prover.head.number,
            "question": question.to_plain(),
            "seals": [seal.to_plain() for _, seal in sorted(prover.seals.items())],
            "rows": proved,
            "periods": periods,
        }
        visits.require(proofs.check(proof, trusted).visits)
    return proof


def _table(name: str) -> Table:
    if name not in TABLES:
        raise EvidenceError(f"The table {name} is not sealed, so its rows cannot be proved.")
    return TABLES[name]


def _ids_by_key(table: Table, values: Collection[str]) -> set[int]:
    """By the journal and by the table, since either may have lost a row."""
    listed = JournalEntry.objects.filter(relation=table.name, key__in=[str(v) for v in values])
    stored = table.model._base_manager.filter(**{f"{table.key}__in": values} if table.key else {})
    listed = listed if table.key else JournalEntry.objects.filter(relation=table.name)
    return {*listed.values_list("row_id", flat=True), *stored.values_list("pk", flat=True)}


class _Prover:
    def __init__(self, trusted: Collection[str], question: Question) -> None:
        self.trusted, self.question = trusted, question
        self.seals: dict[int, SignedRecordSeal] = {}  # those that go into the proof
        self._arrivals, self._subjects = Arrivals(), question.subject_keys()
        self._covering: list[tuple[RecordSeal, RecordStatement]] = []
        self._lists: dict[int, tuple[dict[int, bytes], tree.Tree]] = {}
        seals = RecordSeal.objects.defer("entries")
        if not (last := seals.order_by("-number").first()):
            raise EvidenceError(_NOT_SEALED)
        self._last = stated = head.signed(last).check(trusted)
        if question.slots() and stated.indexed != stated.positions_through:
            # The worker has sealed more positions since the period was closed.
            last = seals.filter(period=stated.periods).first() or last
        self.head = self._include(last)

    def check_rows(self, table: Table, ids: Collection[int]) -> dict[int, list[journal.Entry]]:
        """The sealed entries of each row."""
        found = {}
        for history in compared(table, self._floor, ids):
            sealed = [entry for entry in history if entry.id <= self._last.journal_through]
            for entry in sealed:
                row, seal = self._seal_of(entry.id)
                if row.number not in self._lists:
                    self._lists[row.number] = verification.listed(row, seal)
                verification.require_listed(entry, self._lists[row.number][0], seal)
            found[history[0].row_id] = sealed
        return found

    def rows(self, table: Table, ids: set[int]) -> list[list[dict[str, Any]]]:
        found = self.check_rows(table, ids)
        for key in sorted(ids):
            if not found.get(key) or found[key][-1].action == journal.DELETED:
                raise EvidenceError(f"There is no sealed row {key} of {table.name}.")
        return [
            [self._entry(entry) for entry in dict.fromkeys([entries[0], entries[-1]])]
            for entries in found.values()
        ]

    def closing(self, period: int) -> RecordStatement:
        return self._include(head.closing(period, self.trusted))

    def period(self, seal: RecordStatement) -> dict[str, Any]:
        assert seal.period
        if removal := PositionRemoval.objects.filter(period=seal.periods).first():
            signature = bytes(removal.signature).hex()
            return {"removal": {"statement": removal.statement, "signature": signature}}
        if not seal.period.root:
            raise EvidenceError(
                f"The positions {seal.period.after + 1} to {seal.indexed} differed from their "
                "seals when they were to be indexed, so they cannot be proved."
            )
        salt = bytes(RecordSeal.objects.get(number=seal.number).salt)
        index = period_index.PeriodIndex.stored(seal.number, salt)
        contents: dict[int, Any] = {**index.visits(), **self._positions(seal, index)}
        ranges = self.question.ranges(seal.period.slots)
        return {"tree": index.tree().proof(ranges, contents.__getitem__)}

    def _positions(self, seal: RecordStatement, index: period_index.PeriodIndex) -> dict[int, Any]:
        """The content of each leaf that the question names by its subject."""
        assert seal.period
        slots = seal.period.slots
        asked = {
            key: subject
            for key, subject in self._subjects.items()
            if any(low <= positions.slot_in(key) <= high for low, high in slots)
        }
        starts = [positions.slot_in(key) * positions.SLOT for key in asked]
        values = [seal.period.after, seal.indexed, list(asked.values()), starts]
        stored = stored_positions.read(_OF_SUBJECTS, values) if asked else []
        digests = period_index.PeriodIndex.of(index.salt, stored).subjects
        if any(digests.get(key) != index.subjects.get(key) for key in asked):
            stored_positions.verified_between(seal.period.after, seal.indexed, self.trusted)
            raise EvidenceError(f"The index of record seal {seal.number} was changed.")
        first = RecordSeal.objects.filter(positions_through__gt=seal.period.after)
        for row in first.defer("entries").order_by("positions_through")[:1]:
            self._arrivals.check(stored, head.signed(row).check(self.trusted).since)
        found = defaultdict(list)
        for encoding in stored:
            at = positions.HEAD.unpack_from(encoding)[1]
            subject = positions.subject_and_places(encoding)[0]
            since, until = self.question.subjects[subject]
            blinding = period_index.blinding(index.salt, encoding)
            found[positions.subject_key(positions.slot_of(at), subject)].append(
                {"values": positions.decode(encoding), "blinding": blinding.hex()}
                if since <= positions.moment(at) <= until
                else {"at": at, "hash": sha256(blinding + encoding).hexdigest()}
            )
        return found

    def _entry(self, entry: journal.Entry) -> dict[str, Any]:
        row, _ = self._seal_of(entry.id)
        digests, built = self._lists[self._include(row).number]
        index = list(digests).index(entry.id)
        return {
            "entry": entry.text,
            "seal": row.number,
            "index": index,
            "blinding": tree.blinding(bytes(row.salt), entry.id).hex(),
            "path": [node.hex() for node in built.path(index)],
        }

    def _floor(self, entry: int) -> transitions.Floor:
        sealed = entry <= self._last.journal_through
        return transitions.floor_of(self._seal_of(entry)[1].since if sealed else self._last.settled)

    def _seal_of(self, entry: int) -> tuple[RecordSeal, RecordStatement]:
        at = bisect_left(self._covering, entry, key=lambda known: known[1].journal_through)
        if at == len(self._covering) or self._covering[at][1].journal_after >= entry:
            covering = RecordSeal.objects.filter(journal_through__gte=entry)
            row = covering.order_by("journal_through").first()
            seal = head.signed(row).check(self.trusted) if row else None
            if not (row and seal and seal.journal_after < entry <= seal.journal_through):
                raise EvidenceError(f"The record seal for entry {entry} was removed or changed.")
            self._covering.insert(at, (row, seal))
        return self._covering[at]

    def _include(self, row: RecordSeal) -> RecordStatement:
        if row.number not in self.seals:
            self.seals[row.number] = head.signed(row)
        return self.seals[row.number].statement
