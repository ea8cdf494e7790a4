"""Reads large tables a page at a time. A cursor would outlive a walk that ends at a fault."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from acknowledgement_centre.evidence.models import JournalEntry
from acknowledgement_centre.evidence.wire import journal

_PAGE = 1000


def rows(found: QuerySet[Any, dict[str, Any]], key: str) -> Iterator[dict[str, Any]]:
    rest = found = found.order_by(key)
    while page := list(rest[:_PAGE]):
        yield from page
        rest = found.filter(**{f"{key}__gt": page[-1][key]}) if len(page) == _PAGE else found.none()


def entries_by_id() -> Iterator[journal.Entry]:
    found = JournalEntry.objects.values(*journal.Entry._fields)
    return (journal.Entry(**row) for row in rows(found, "id"))


def entries_by_row(found: QuerySet[JournalEntry]) -> Iterator[journal.Entry]:
    rest = listed = found.order_by("row_id", "id").values_list(*journal.Entry._fields)
    while page := list(map(journal.Entry._make, rest[:_PAGE])):
        yield from page
        last = page[-1]
        later = listed.filter(row_id__gte=last.row_id).exclude(row_id=last.row_id, id__lte=last.id)
        rest = later if len(page) == _PAGE else listed.none()
