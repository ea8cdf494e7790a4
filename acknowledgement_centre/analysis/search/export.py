"""Exports search results as a table of any length."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache, partial
from typing import Any

from django.conf import settings
from django.http import StreamingHttpResponse
from django.utils import timezone

from acknowledgement_centre.analysis.search import paging
from acknowledgement_centre.analysis.search.search_terms import Found
from numbering import wire
from numbering.naming import load_names
from tabular import export

BATCH = 2000
_NAMES_KEPT = 50_000  # a nation's trains and engines; naming costs more than the rest of a row
_TIMES = ("started_at", "ended_at", "received_at")
_FIELDS = (
    *("id", "call", "fnr", "msisdn", "role", "gc_ref", "t_dur", "t_rel", "pl_call", "cause"),
    *("erec_sect_id", "erec_u_meth", "erec_v_stat", "erec_join", "erec_provisional"),
    *("latitude", "longitude", "doubts", "origin"),
)
HEADER = (*_FIELDS, "attempts", "name", *_TIMES)


def download(found: Found, format: str) -> StreamingHttpResponse:
    stem = f"{'simulated-' if settings.AC_DEMO else ''}confirmations-{timezone.localdate()}"
    return export.download(stem, format, HEADER, _rows(found))


def _rows(found: Found) -> Iterator[tuple[Any, ...]]:
    """A short query for each batch, so that a slow reader holds no transaction or cursor open."""
    name = lru_cache(maxsize=_NAMES_KEPT)(partial(wire.name_radio, names=load_names()))
    zone, place = timezone.get_current_timezone(), None

    def local(at: datetime) -> str:
        return at.astimezone(zone).isoformat(timespec="milliseconds")

    columns = (*_FIELDS, "attempt_count", *_TIMES)
    while batch := list(paging.after(found, place).values_list(*columns)[:BATCH]):
        for *fields, started, ended, received in batch:
            yield (*fields, name(fields[2]), local(started), local(ended), local(received))
        if len(batch) < BATCH:
            return
        place = paging.Place(batch[-1][-3], batch[-1][0])
