"""What a cell was broadcasting at a given moment, as far as its controller confirmed it."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from sectors.broadcast.models import Record, State
from sectors.broadcast.present import Broadcast, Reach, reach_of
from sectors.plan.models import Cell, Controller

_LAST_RECORDS = f"""
    SELECT record.* FROM unnest(%s::bigint[]) AS asked (id), LATERAL (
        SELECT * FROM {Record._meta.db_table} WHERE cell_id = asked.id AND at <= %s
        ORDER BY at DESC, id DESC LIMIT 1
    ) AS record
"""


def broadcasts_at(cell_ids: Iterable[int], moment: datetime) -> dict[int, Broadcast]:
    """An answer for every id, deleted cells included, in three queries."""
    ids = list(cell_ids)
    if moment > timezone.now():
        return dict.fromkeys(ids, Broadcast(fault="That time has not come yet."))
    answers = dict.fromkeys(ids, Broadcast(fault="Nothing was recorded for this cell by then."))
    controllers = Controller.objects.select_related("status")
    reaches = {controller.name: reach_of(controller) for controller in controllers}
    named_now = dict(Cell.objects.filter(id__in=ids).values_list("id", "controller__name"))
    for record in Record.objects.raw(_LAST_RECORDS, [ids, moment]):
        name = record.controller
        if name and name not in reaches:  # it was renamed
            name = named_now.get(record.cell_id) or ""
        answers[record.cell_id] = _doubted(_recorded(record), reaches.get(name), moment)
    return answers


def records_of(cell_id: int) -> QuerySet[Record]:
    """Newest first."""
    return Record.objects.filter(cell_id=cell_id).order_by("-at", "-id")


def _recorded(record: Record) -> Broadcast:
    return Broadcast(
        state=record.state,
        since=record.at,
        fault=record.fault,
        controller=record.controller,
        wanted=record.wanted,
        wanted_by=record.wanted_by,
        confirmed=record.confirmed,
        confirmed_period=record.confirmed_period,
        serial=record.serial,
    )


def _doubted(found: Broadcast, reach: Reach | None, moment: datetime) -> Broadcast:
    """A link that is down now may have had nobody to record its loss."""
    if reach is None or reach.connected or found.state in (State.UNKNOWN, State.UNCONTROLLED):
        return found
    if reach.since is not None and moment < reach.since:
        return found
    fault = f"{found.controller} is out of reach. {reach.fault}"
    return replace(found, state=State.UNKNOWN.value, since=reach.since, fault=fault)
