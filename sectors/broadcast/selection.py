"""The cells that a list shows, now or at a past moment. Pages and the API choose alike."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from sectors.broadcast import past, present
from sectors.broadcast.present import Broadcast


def narrowed(rows: QuerySet[Any], at: datetime | None, state: str, bsc: str) -> QuerySet[Any]:
    """Of `present.detailed`: those in this state and on this BSC. Empty means any."""
    if at is None:
        rows = rows.filter(shown=state) if state else rows
        return rows.filter(cell__controller__name__iexact=bsc) if bsc else rows
    if not (state or bsc):
        return rows
    kept = [
        cell_id
        for cell_id, found in past.broadcasts_at(rows.values_list("pk", flat=True), at).items()
        if state in ("", found.state) and bsc.lower() in ("", found.controller.lower())
    ]
    return rows.filter(pk__in=kept)


def answered(rows: Iterable[Any], at: datetime | None) -> list[tuple[Any, Broadcast]]:
    rows = list(rows)
    if at is None:
        return [(row, present.as_broadcast(row)) for row in rows]
    answers = past.broadcasts_at([row.pk for row in rows], at)
    return [(row, answers[row.pk]) for row in rows]
