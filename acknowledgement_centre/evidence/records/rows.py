"""Compares a table's rows with what its journal says of them."""

from collections.abc import Callable, Collection, Iterator
from datetime import datetime
from itertools import groupby
from operator import attrgetter
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from acknowledgement_centre.evidence.models import JournalEntry
from acknowledgement_centre.evidence.records import paging, transitions
from acknowledgement_centre.evidence.records.registry import Table
from acknowledgement_centre.evidence.wire import journal
from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError


def compared(
    table: Table, floor: Callable[[int], transitions.Floor], ids: Collection[int] | None = None
) -> Iterator[list[journal.Entry]]:
    """Yields the entries of each row, or of those in `ids`, once they and the row agree.

    The caller holds a snapshot, and checks the entries against their seals. The rows are read as
    plain columns, because the database's superuser can redefine the function that wrote the JSON.
    """
    own = JournalEntry.objects.filter(relation=table.name)
    marks = own.filter(row_id=0, action=journal.ENROLLED).order_by("id")
    enrolled = marks.values_list("id", flat=True).first() or 0
    listed = own.exclude(row_id=0, action=journal.ENROLLED)
    fields = [f.attname for f in table.model._meta.concrete_fields if f.column not in table.ignored]
    stored: QuerySet[Any] = table.model._base_manager.all()
    if ids is not None:
        listed, stored = listed.filter(row_id__in=ids), stored.filter(pk__in=ids)
    rows = paging.rows(stored.values(*fields), table.primary_key)
    row = next(rows, None)
    for key, group in groupby(paging.entries_by_row(listed), attrgetter("row_id")):
        if row and row[table.primary_key] < key:
            break
        history = list(group)
        present = row if row and row[table.primary_key] == key else None
        try:
            _compare(table, key, transitions.replay(table, history, floor, enrolled), present)
        except MALFORMED:
            raise EvidenceError(f"The journal of row {key} of {table.name} is damaged.") from None
        if present:
            row = next(rows, None)
        yield history
    if row:
        raise _unlisted(table, row[table.primary_key])


def _compare(
    table: Table, key: int, listed: transitions.Values | None, row: dict[str, Any] | None
) -> None:
    if listed is None and row:
        raise _unlisted(table, key)
    if listed is not None and not row:
        raise EvidenceError(f"Row {key} of {table.name} was removed: the journal lists it.")
    for column, value in row.items() if row else ():
        if not (listed and column in listed and _same(value, listed[column])):
            raise EvidenceError(
                f"Row {key} of {table.name} was changed: its {column} differs from the journal."
            )


def _unlisted(table: Table, key: int) -> EvidenceError:
    return EvidenceError(f"Row {key} of {table.name} was inserted: the journal does not list it.")


def _same(value: Any, listed: Any) -> bool:
    if isinstance(value, datetime) and listed:
        return value == datetime.fromisoformat(listed)
    if isinstance(value, float) and listed is not None:
        return value == float(listed)  # JSON writes a large one out in full
    return bool((str(value) if isinstance(value, UUID) else value) == listed)
