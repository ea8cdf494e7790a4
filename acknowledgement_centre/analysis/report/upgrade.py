"""Which grounds of a report were stored before the centre began to seal records of their kind."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from django.db.models import Max, QuerySet

from acknowledgement_centre.calls import call_ids
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.evidence.models import JournalEntry, RecordSeal
from acknowledgement_centre.evidence.records import enrolment, head
from acknowledgement_centre.evidence.wire import journal


def sealed_late(calls: Sequence[Reconstruction]) -> dict[str, datetime | None]:
    """Each such kind of record in words, with the time by which the old ones were sealed."""
    late = {}
    if through := _positions_found(calls):
        late["positions"] = _sealed_at("positions_through", through)
    for kind, entries in _rows_found(calls):
        if through := entries.aggregate(last=Max("id"))["last"]:
            late[kind] = _sealed_at("journal_through", through)
    return late


def _positions_found(calls: Sequence[Reconstruction]) -> int:
    mark = (
        JournalEntry.objects.filter(relation=enrolment.POSITIONS, row_id=0).order_by("id").first()
    )
    arrivals = (p.received_at for call in calls for train in call.trains for p in train.positions)
    return enrolment.positions_found() if mark and any(at < mark.at for at in arrivals) else 0


def _rows_found(calls: Sequence[Reconstruction]) -> Iterator[tuple[str, QuerySet[JournalEntry]]]:
    radios = [train.facts for call in calls for train in call.trains]
    periods = [(radio.msisdn, period) for radio in radios for period in radio.periods]
    numbered = _older("node_registration", ((key, p.since) for key, p in periods if p.number))
    for_erec = _older("node_subscription", ((key, p.since) for key, p in periods if not p.number))
    yield "registrations", numbered | for_erec
    updates = ((radio.msisdn, told.at) for radio in radios for told in radio.tellings)
    yield "sector updates", _older("node_update", updates)
    if broadcasts := [sent.at for radio in radios for sent in radio.broadcasts]:
        cells = {str(p.cell_id) for radio in radios if radio.broadcasts for p in radio.positions}
        yield "broadcasts", _older("broadcast_record", ((cell, min(broadcasts)) for cell in cells))
    yield "plans", _found("plan_plan").filter(row_id__in=[c.plan.pk for c in calls if c.plan])
    areas = [call.area["number"] for call in calls if call.area]
    yield "areas", _found("numbering_change").filter(key__in=areas)
    anchors = [str(anchor) for anchor in call_ids.anchors_of([each.call.id for each in calls])]
    for kind in ("alarm", "note", "correction"):
        yield f"{kind}s", _found(f"calls_{kind}").filter(key__in=anchors)


def _found(table: str) -> QuerySet[JournalEntry]:
    return JournalEntry.objects.filter(relation=table, action=journal.FOUND)


def _older(table: str, used: Iterable[tuple[str, datetime]]) -> QuerySet[JournalEntry]:
    """Takes the key and the time of each row in use. A radio's other old rows do not count."""
    marks = JournalEntry.objects.filter(relation=table, row_id=0, action=journal.ENROLLED)
    began = marks.order_by("id").values_list("at", flat=True).first()
    return _found(table).filter(key__in={key for key, at in used if began and at < began})


def _sealed_at(column: str, through: int) -> datetime | None:
    seals = RecordSeal.objects.filter(**{f"{column}__gte": through}).defer("entries")
    row = seals.order_by(column).first()
    return head.signed(row).statement.time if row else None
