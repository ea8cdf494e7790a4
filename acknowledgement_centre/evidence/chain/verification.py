"""Walks the seals and the messages side by side, a page at a time, and stops at the first fault."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from django.db import connection

from acknowledgement_centre.confirmations.models import Message, Removal, Seal
from acknowledgement_centre.evidence.chain import head, sealing
from acknowledgement_centre.evidence.models import ArchiveLoad
from acknowledgement_centre.evidence.wire import record, tree
from acknowledgement_centre.evidence.wire.removal import Removed
from acknowledgement_centre.evidence.wire.seal import EvidenceError, Statement

_SEALS_PER_PAGE = 20
_MESSAGES_PER_PAGE = 5000
_LOWEST, _HIGHEST = -(2**63), 2**63 - 1
_COPY_HEADER = 19
# After its count of fields, a row of binary COPY is the canonical encoding. It is hashed here,
# because the database's superuser can redefine the database's own functions.
_ROWS_SQL = f"""
    COPY (
        SELECT {", ".join(record.COLUMNS)} FROM confirmations_message WHERE id >= %s
        ORDER BY id FETCH FIRST %s ROWS WITH TIES
    ) TO STDOUT (FORMAT BINARY)
"""


@dataclass(frozen=True, slots=True)
class Verified:
    last: Statement | None
    key_changes: list[Statement]  # the first seal of each key
    unsealed: int
    removed: Removed | None = None


def verify(trusted: Collection[str], seal_files: Sequence[Path] = ()) -> Verified:
    """Raises EvidenceError at the first fault. It needs no snapshot: a sealed range is final."""
    removed = absent(trusted)
    try:
        return _verify(trusted, seal_files, removed)
    except EvidenceError:
        if absent(trusted) == removed:
            raise
    return verify(trusted, seal_files)  # an operator removed or loaded messages meanwhile


def absent(trusted: Collection[str]) -> Removed | None:
    """The latest removal, unless its messages have been loaded again."""
    removed = last_removal(trusted)
    latest = ArchiveLoad.objects.order_by("-id").values_list("loaded", flat=True)
    return None if removed and latest.first() else removed


def last_removal(trusted: Collection[str]) -> Removed | None:
    """The latest removal.

    It covers every earlier one, because messages leave from the start of the chain.
    """
    row = Removal.objects.order_by("-through").first()
    if row is None:
        return None
    removed = Removed.checked(row.statement, bytes(row.signature), trusted)
    if removed.through != row.through:
        raise EvidenceError("A removal's record was changed: its row contradicts what was signed.")
    return removed


def _verify(
    trusted: Collection[str], seal_files: Sequence[Path], removed: Removed | None
) -> Verified:
    kept = [(head.read(path), path) for path in seal_files]
    last: Statement | None = None
    key_changes = []
    seals = _seals(Seal.objects.order_by("-number").values_list("number", flat=True).first() or 0)
    messages = _messages()
    for row in seals:
        statement = _check_link(row, last, trusted)
        entries = listed(row, statement)[0]
        if not removed or statement.number > removed.seal:
            _check_messages(statement, entries, messages)
        elif statement.number == removed.seal and statement.digest != removed.digest:
            raise EvidenceError(f"A removal's record is not about this chain's seal {row.number}.")
        if row.new_key:
            key_changes.append(statement)
        last = statement
    through = last.through if last else 0
    if removed and removed.seal > (last.number if last else 0):
        raise EvidenceError(f"Seal {removed.seal} is missing: a removal's record names it.")
    if (beyond := next(messages, None)) and beyond[0] <= through:
        raise EvidenceError(f"Message {beyond[0]} was inserted: no seal lists it.")
    for seal, path in kept:
        head.require(seal, path, trusted)
    _check_issued(through)
    return Verified(last, key_changes, Message.objects.filter(id__gt=through).count(), removed)


def listed(row: Seal, statement: Statement) -> tuple[bytes, tree.Tree]:
    """A seal's entries and their tree, if they are the ones that were signed."""
    entries = bytes(row.entries)
    if len(entries) == statement.count * tree.ENTRY.size:
        built = tree.tree_of(bytes(row.salt), entries)
        if built.root.hex() == statement.root:
            return entries, built
    raise EvidenceError(f"{statement.name} was changed: its list is not the one that was signed.")


def _check_link(row: Seal, last: Statement | None, trusted: Collection[str]) -> Statement:
    number, previous, after = (last.number + 1, last.digest, last.through) if last else (1, "", 0)
    if row.number > number:
        raise EvidenceError(f"Seal {number} was removed. It began at message {after + 1}.")
    stated = head.signed(row).check(trusted)
    if (row.number, stated.number, stated.previous) != (number, number, previous):
        raise EvidenceError(
            f"Seal {row.number} is out of place: it does not continue the chain "
            f"at message {after + 1}."
        )
    if (row.through, row.new_key) != (stated.through, not last or last.key != stated.key):
        raise EvidenceError(f"{stated.name} was changed: its row contradicts what was signed.")
    return stated


def _check_messages(seal: Statement, entries: bytes, stored: Iterator[tuple[int, bytes]]) -> None:
    for sealed_id, sealed_digest in tree.ENTRY.iter_unpack(entries):
        found = next(stored, None)
        if found is None or found[0] > sealed_id:
            raise EvidenceError(f"Message {sealed_id} was removed: seal {seal.number} lists it.")
        if found[0] < sealed_id:
            raise EvidenceError(f"Message {found[0]} was inserted: no seal lists it.")
        if found[1] != sealed_digest:
            raise EvidenceError(f"Message {sealed_id} was changed since seal {seal.number}.")


def _check_issued(through: int) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT min(id) FROM confirmations_message "
            f"WHERE id > greatest(%s, ({sealing.LAST_ISSUED_SQL}))",
            [through],
        )
        if forged := cursor.fetchone()[0]:
            raise EvidenceError(f"Message {forged} was inserted: its id was never issued.")


def _seals(last: int) -> Iterator[Seal]:
    rest = seals = Seal.objects.filter(number__lte=last).order_by("number")
    while page := list(rest[:_SEALS_PER_PAGE]):
        yield from page
        rest = seals.filter(number__gt=page[-1].number)


def _messages() -> Iterator[tuple[int, bytes]]:
    start = _LOWEST
    while start <= _HIGHEST and (page := _page(start)):
        yield from page
        start = page[-1][0] + 1


def _page(start: int) -> list[tuple[int, bytes]]:
    page, skip = [], _COPY_HEADER + 2
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(_ROWS_SQL, [start, _MESSAGES_PER_PAGE]) as copy,
    ):
        for row in copy:
            if fields := row[skip:]:  # the trailer has none
                page.append((int.from_bytes(fields[4:12], signed=True), sha256(fields).digest()))
            skip = 2
    return page
