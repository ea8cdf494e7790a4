"""Filters the list of cells, now or at a past moment, for both the pages and the API."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from sectors.broadcast import current_state, past_state
from sectors.broadcast.current_state import Broadcast


def narrowed(rows: QuerySet[Any], at: datetime | None, state: str, bsc: str) -> QuerySet[Any]:
    """Keeps the rows of `present.detailed` in this state and on this BSC. Empty matches any."""
    if at is None:
        rows = rows.filter(shown=state) if state else rows
        return rows.filter(cell__controller__name__iexact=bsc) if bsc else rows
    if not (state or bsc):
        return rows
    kept = [
        cell_id
        for cell_id, found in past_state.broadcasts_at(
            rows.values_list("pk", flat=True), at
        ).items()
        if state in ("", found.state) and bsc.lower() in ("", found.controller.lower())
    ]
    return rows.filter(pk__in=kept)


def answered(rows: Iterable[Any], at: datetime | None) -> list[tuple[Any, Broadcast]]:
    rows = list(rows)
    if at is None:
        return [(row, current_state.as_broadcast(row)) for row in rows]
    answers = past_state.broadcasts_at([row.pk for row in rows], at)
    return [(row, answers[row.pk]) for row in rows]
