"""Calls, alarms, acknowledgements and notes as one list in order of time."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from operator import attrgetter
from typing import Any

from django.db.models import QuerySet

from acknowledgement_centre.calls import call_ids, wording
from acknowledgement_centre.calls.models import Alarm, Assessment, Call, Note

_BATCH = 500


@dataclass(frozen=True, slots=True)
class Entry:
    at: datetime
    kind: str
    anchor: int | None
    text: str = ""
    author: str = ""
    estimated: bool = False
    named: wording.NamedCall | None = None
    test: bool = False


def entries(since: datetime, until: datetime, *, newest_first: bool = False) -> Iterator[Entry]:
    """Returns entries without their calls, which `named` adds.

    At equal times, a cause comes before its effect.
    """

    def within(rows: QuerySet, time: str) -> Iterator[Any]:
        order = [f"-{name}" if newest_first else name for name in (time, "id")]
        found = rows.filter(**{f"{time}__gte": since, f"{time}__lt": until})
        return found.order_by(*order).iterator(_BATCH)

    alarms = Alarm.objects.all()
    streams = [
        map(_call, within(Call.objects.all(), "listed_at")),
        (Entry(a.raised_at, "Alarm", a.anchor, a.text) for a in within(alarms, "raised_at")),
        (
            Entry(a.acknowledged_at, "Alarm acknowledged", a.anchor, a.text, a.acknowledged_by)
            for a in within(alarms, "acknowledged_at")
        ),
        (
            Entry(a.cleared_at, "Alarm cleared", a.anchor, a.text)
            for a in within(alarms, "cleared_at")
        ),
        map(_note, within(Note.objects.all(), "at")),
    ]
    if newest_first:
        streams.reverse()
    return heapq.merge(*streams, key=attrgetter("at"), reverse=newest_first)


def named(found: Iterable[Entry]) -> Iterator[Entry]:
    found = iter(found)
    while batch := list(islice(found, _BATCH)):
        holders: dict[Any, int] = call_ids.calls_of({e.anchor for e in batch if e.anchor})
        calls = Call.objects.filter(id__in=holders.values()).select_related("initiator")
        names: dict[Any, Any] = {one.call.id: one for one in wording.name_calls(list(calls))}
        assessments: dict[Any, Assessment] = Assessment.objects.in_bulk(names)
        for entry in batch:
            call_id, text = holders.get(entry.anchor), entry.text
            assessed = assessments.get(call_id)
            if assessed and entry.kind == "Call":
                text = f"{assessed.headline}. {text}"
            test = bool(assessed and assessed.test)
            yield replace(entry, text=text, named=names.get(call_id), test=test)


def _call(call: Call) -> Entry:
    count = call.confirmation_count
    text = "Still running" if call.running else f"{count or 'No'} confirmation{'s' * (count > 1)}"
    estimated = not call.start_reported or call.listed_at != call.started_at
    return Entry(call.listed_at, "Call", call.id, text, estimated=estimated)


def _note(note: Note) -> Entry:
    kind = "Call acknowledged" if note.kind == Note.Kind.ACKNOWLEDGED else "Note"
    return Entry(note.at, kind if note.anchor else "Entry", note.anchor, note.text, note.author)
