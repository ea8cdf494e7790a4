"""Checks a proof that `evidence.records.proving.prove` wrote. It needs no database."""

import struct
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256
from typing import Any, NamedTuple

from acknowledgement_centre.evidence.wire import journal, positions, tree, trie
from acknowledgement_centre.evidence.wire.questions import Question, Span
from acknowledgement_centre.evidence.wire.record_seal import (
    RecordStatement,
    SignedRecordSeal,
    check_removal,
)
from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError

FORMAT = "ackcentre-record-proof/1"


class Row(NamedTuple):
    # By column. A position's two times are datetimes. A journal's row is as PostgreSQL's
    # `to_jsonb` gives it, so its times are text in ISO 8601.
    values: dict[str, Any]
    sealed_at: datetime  # the proof shows that it has been sealed since then, at the latest
    found: bool  # it was stored before records were sealed, and was sealed only at the upgrade


class Visit(NamedTuple):
    slot: int
    place: str
    subject: str


@dataclass(slots=True)
class Proven:
    """What a proof shows.

    Each of `rows` was sealed with these values. That no other row exists, and that no later entry
    changed one, is not proven offline: `prove` and `verify_evidence` check that in the database.

    `positions` and `visits` are complete for `question`, among all that was sealed by
    `complete_at`, except in the spans of `removed`. The proof states its own question, so the
    caller must check that it covers all that the caller reads.
    """

    question: Question
    complete_at: datetime
    seals: list[RecordStatement]  # all that it rests on, in order; the last is the newest
    rows: dict[str, dict[int, Row]] = field(default_factory=dict)  # by table and id
    positions: dict[str, list[Row]] = field(default_factory=dict)  # by subject, in order of time
    visits: set[Visit] = field(default_factory=set)
    removed: list[Span] = field(default_factory=list)  # by retention, under a signed record


def check(proof: Mapping[str, Any], trusted: Collection[str]) -> Proven:
    """`proof` is parsed JSON, and may be hostile. Raises EvidenceError unless all of it holds."""
    try:
        return _check(proof, trusted)
    except (*MALFORMED, IndexError, struct.error):
        raise EvidenceError("The proof of the records is damaged or incomplete.") from None


def _check(proof: Mapping[str, Any], trusted: Collection[str]) -> Proven:
    if proof["format"] != FORMAT:
        raise EvidenceError(f"The proof of the records is not in the format {FORMAT}.")
    signed = (SignedRecordSeal.from_plain(seal, "A seal of the proof") for seal in proof["seals"])
    seals = {seal.statement.number: seal.check(trusted) for seal in signed}
    head, question = seals[proof["head"]], Question.from_plain(proof["question"])
    if question.slots() and head.indexed != head.positions_through:
        raise EvidenceError(f"{head.name} covers positions that are in no period.")
    proven = Proven(question, head.time, [seals[number] for number in sorted(seals)])
    for entries in proof["rows"]:
        _add_row(proven, [_entry(entry, seals[entry["seal"]]) for entry in entries])

    proven.positions = {subject: [] for subject in question.subjects}
    closing, subjects = {s.periods: s for s in seals.values() if s.period}, question.subject_keys()
    for seal in question.periods(head, closing.__getitem__):
        assert seal.period
        opened = proof["periods"][str(seal.periods)]
        if removal := opened.get("removal"):
            check_removal(removal["statement"], bytes.fromhex(removal["signature"]), seal, trusted)
            start = positions.slot_start
            proven.removed += [(start(low), start(high + 1)) for low, high in seal.period.slots]
        else:
            _add_period(proven, seal, opened["tree"], subjects)
    for rows in proven.positions.values():
        rows.sort(key=lambda row: (row.values["at"], row.values["id"]))
    return proven


def _entry(proof: Mapping[str, Any], seal: RecordStatement) -> tuple[journal.Entry, datetime]:
    leaf = tree.leaf(trie.octets(proof["blinding"]), sha256(proof["entry"].encode()).digest())
    path = [bytes.fromhex(node) for node in proof["path"]]
    root = tree.root_from(leaf, proof["index"], seal.journal_count, path)
    entry = journal.Entry.parse(proof["entry"])
    if root is None or root.hex() != seal.journal_root:
        raise EvidenceError(
            f"Row {entry.row_id!r:.20} of {entry.relation!r:.60} is not the one that record seal "
            f"{seal.number} lists."
        )
    return entry, seal.time


def _add_row(proven: Proven, entries: list[tuple[journal.Entry, datetime]]) -> None:
    """A row comes with its first entry, which dates it, and its last, which has its values."""
    (first, sealed_at), (last, _) = entries[0], entries[-1]
    same = (first.relation, first.row_id) == (last.relation, last.row_id) and first.id <= last.id
    begins = first.action in (journal.INSERTED, journal.FOUND)
    if not (same and begins) or last.action in (journal.DELETED, journal.ENROLLED):
        raise ValueError("not the entries of one row")
    row = Row(last.values, sealed_at, first.action == journal.FOUND)
    proven.rows.setdefault(last.relation, {})[last.row_id] = row


def _add_period(
    proven: Proven, seal: RecordStatement, proof: Any, subjects: Mapping[int, str]
) -> None:
    sealed_at = seal.time

    def visits(key: int, content: Any) -> bytes:
        slot, place = positions.slot_in(key), content["place"]
        proven.visits.update(Visit(slot, place, subject) for subject in content["subjects"])
        return positions.visits_digest(content)

    def commitment(subject: str, first: int, last: int, item: Any) -> bytes:
        if "values" not in item:
            if first <= item["at"] <= last:
                raise ValueError("a position is left out")
            return positions.commitment(item["at"], trie.octets(item["hash"]))
        values = item["values"]
        row = Row(positions.as_row(values), sealed_at, values[0] <= seal.found_through)
        proven.positions[subject].append(row)
        blinded = sha256(trie.octets(item["blinding"]) + positions.encode(values)).digest()
        return positions.commitment(values[1], blinded)

    def digest_of(key: int, content: Any) -> bytes:
        if not positions.is_subject(key):
            return visits(key, content)
        first, last = map(positions.microseconds, proven.question.subjects[subjects[key]])
        return positions.subject_digest(
            commitment(subjects[key], first, last, item) for item in content
        )

    assert seal.period
    root = trie.root_from(proof, proven.question.ranges(seal.period.slots), digest_of)
    if root.hex() != seal.period.root:
        raise EvidenceError(f"The positions are not those that record seal {seal.number} lists.")
