"""Reads and writes whole areas. Every write is all or nothing, and goes into the history."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from numbering import history
from numbering.areas.spec import AreaSpec, Directory, SideSpec, faults
from numbering.history import Conflict
from numbering.models import Area, Change, Side

_BATCH = 2000


class NumberTaken(Conflict):
    """Another area has this number in a network that takes part."""


def load(areas: QuerySet[Area] | None = None) -> list[AreaSpec]:
    """In the query's order; by default all, by number."""
    areas = Area.objects.order_by("number", "id") if areas is None else areas
    rows = list(
        areas.values_list("id", "number", "name", "group_ids", "priority", "anchor", "version")
    )
    sides = defaultdict(list)
    found: Any = Side.objects.filter(area__in=[row[0] for row in rows])
    for area_id, *side in found.values_list("area", "network", "cells", "dispatchers", "relays"):
        sides[area_id].append(SideSpec(*side))
    return [
        AreaSpec(number, name, tuple(sides[pk]), tuple(groups), priority, anchor, pk, version)
        for pk, number, name, groups, priority, anchor, version in rows
    ]


@transaction.atomic
def save(areas: Sequence[AreaSpec], actor: str, at: datetime | None = None) -> list[AreaSpec]:
    """Adds those without an id, changes the others, and gives all back as stored.

    Raises `ValidationError` by field, `NumberTaken`, or `Conflict` for a version that is not the
    latest. `at` is for simulated history only.
    """
    directory, before = Directory.load(), _lock(areas)
    for area in areas:
        problems = faults(area, directory)
        if area.id is not None and area.number != before[area.id].number:
            problems["number"] = ["An area keeps its number. Add a new area, and delete this one."]
        if problems:
            raise ValidationError(problems)
    places = [place for place, area in enumerate(areas) if area != before.get(area.id)]
    rows = [_row(areas[place]) for place in places]
    Area.objects.bulk_create(
        rows,
        batch_size=_BATCH,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["name", "group_ids", "priority", "anchor", "version"],
    )
    stored = list(areas)
    for place, row in zip(places, rows, strict=True):
        stored[place] = replace(areas[place], id=row.id, version=row.version)
    changed = [stored[place] for place in places]
    Side.objects.filter(area__in=[area.id for area in changed if area.id in before]).delete()
    _add_sides(changed)
    at = at or timezone.now()
    log = [_entry(before.get(area.id), area, directory, actor, at) for area in changed]
    Change.objects.bulk_create(log, batch_size=_BATCH)
    return stored


@transaction.atomic
def delete(area: AreaSpec, actor: str) -> None:
    """Its history stays, so earlier calls are still shown against it."""
    stored = _lock([area])[area.id]
    _entry(stored, None, Directory.load(), actor, timezone.now()).save()
    Area.objects.filter(id=stored.id or 0).delete()


def _lock(areas: Sequence[AreaSpec]) -> dict[int | None, AreaSpec]:
    ids = [area.id for area in areas if area.id is not None]
    stored = load(Area.objects.select_for_update().filter(id__in=ids).order_by("id"))
    by_id = {area.id: area for area in stored}
    for area in areas:
        if area.id is not None and (area.id not in by_id or by_id[area.id].version != area.version):
            raise Conflict.over("area", area.id, f"Area {area.number}")
    return by_id


def _row(area: AreaSpec) -> Area:
    return Area(
        id=area.id,
        number=area.number,
        name=area.name,
        group_ids=list(area.group_ids),
        priority=area.priority,
        anchor_id=area.anchor,
        version=1 if area.id is None else area.version + 1,
    )


def _add_sides(areas: Sequence[AreaSpec]) -> None:
    sides = [
        Side(
            area_id=area.id or 0,
            network_id=side.network,
            number=area.number,
            cells=list(side.cells),
            dispatchers=list(side.dispatchers),
            relays=list(side.relays),
        )
        for area in areas
        for side in area.sides
    ]
    try:
        with transaction.atomic():
            Side.objects.bulk_create(sides, batch_size=_BATCH)
    except IntegrityError as error:
        wanted = {(side.network_id, side.number) for side in sides}
        holders = Side.objects.filter(number__in={number for _, number in wanted})
        for holder in holders.select_related("network"):
            if (holder.network_id, holder.number) in wanted:
                raise NumberTaken(
                    f"{holder.network} already has an area {holder.number}."
                ) from error
        raise NumberTaken("Two of these areas have one number in one network.") from error


def _entry(
    before: AreaSpec | None, after: AreaSpec | None, directory: Directory, actor: str, at: datetime
) -> Change:
    area = after or before
    assert area is not None and area.id is not None
    old, new = (state and directory.snapshot(state) for state in (before, after))
    return history.entry("area", area.id, area.number, old, new, actor, at)
