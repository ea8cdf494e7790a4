"""What a cell was broadcasting at a given moment, as far as its BSC confirmed it."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from sectors.broadcast.current_state import Broadcast, reach_of
from sectors.broadcast.models import Outage, Record, State
from sectors.plan.models import Bsc, Cell

_LAST_RECORDS = f"""
    SELECT record.* FROM unnest(%s::bigint[]) AS asked (id), LATERAL (
        SELECT * FROM {Record._meta.db_table} WHERE cell_id = asked.id AND at <= %s
        ORDER BY at DESC, id DESC LIMIT 1
    ) AS record
"""


def broadcasts_at(cell_ids: Iterable[int], moment: datetime) -> dict[int, Broadcast]:
    """Returns the state at that moment of every cell asked for, even deleted, in five queries."""
    ids = list(cell_ids)
    if moment > timezone.now():
        return dict.fromkeys(ids, Broadcast(fault="That time has not come yet."))
    answers = dict.fromkeys(ids, Broadcast(fault="Nothing was recorded for this cell by then."))
    by_name = {row.name: row for row in Bsc.objects.select_related("status")}
    named_now = dict(Cell.objects.filter(id__in=ids).values_list("id", "controller__name"))
    outages, deleted = list(_last_outages(moment)), _deleted_at()
    for record in Record.objects.raw(_LAST_RECORDS, [ids, moment]):
        found = _recorded(record)
        if found.state not in (State.UNKNOWN, State.UNCONTROLLED):
            renamed = by_name.get(named_now.get(record.cell_id) or "")
            bsc = by_name.get(record.controller, renamed)
            if record.controller in deleted and record.at <= deleted[record.controller]:
                bsc = None  # neither a namesake nor the cell's next BSC speaks for it
            if lost_at := _lost_at(record, bsc, outages, moment):
                fault = f"The link to {record.controller} was down, or the cell not checked since."
                found = replace(found, state=State.UNKNOWN.value, since=lost_at, fault=fault)
        answers[record.cell_id] = found
    return answers


def records_of(cell_id: int) -> QuerySet[Record]:
    """Returns a cell's records, newest first."""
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


def _last_outages(moment: datetime) -> QuerySet[Outage]:
    """Returns each BSC's latest outage of each kind."""
    begun = Outage.objects.filter(began_at__lt=moment)
    kinds = ("controller_id", "disconnected")
    return begun.order_by(*kinds, "-ended_at").distinct(*kinds)


def _deleted_at() -> dict[str, datetime]:
    """By name, when a BSC was last deleted. Its deletion ends its last outage."""
    orphans = Outage.objects.exclude(controller_id__in=Bsc.objects.values("pk"))
    last = orphans.order_by("controller_id", "-ended_at").distinct("controller_id")
    return dict(sorted(last.values_list("name", "ended_at")))


def _lost_at(
    record: Record, bsc: Bsc | None, outages: list[Outage], moment: datetime
) -> datetime | None:
    """Returns when the link was lost, if that voids the record.

    A record does not show an outage during which no worker ran.
    """
    reach = reach_of(bsc) if bsc else None
    if reach and not reach.connected and (since := reach.since or record.at) <= moment:
        return since
    for outage in outages:
        same_row = bsc is not None and outage.controller_id == bsc.pk
        if not (same_row or outage.name == record.controller):
            continue
        # A BSC may come back without its pages, so a list needs a new confirmation.
        lapsed = outage.disconnected and record.confirmed and record.at < outage.ended_at
        if moment < outage.ended_at or lapsed:
            return outage.began_at
    return None
