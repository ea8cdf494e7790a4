"""Reads and writes whole areas. Every write is all or nothing, and goes into the history."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import starmap
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from ac_core.db import copy, sql
from numbering.areas import origins
from numbering.areas.spec import AreaSpec, Directory, SideSpec, faults
from numbering.history import Conflict
from numbering.models import Area, Change, Side

_BATCH = 2000
_LISTS = ("cells", "dispatchers", "relays", "originating_cells")  # in the order of `SideSpec`


class NumberTaken(Conflict):
    """Another area has this number in a network that takes part."""


def load(areas: QuerySet[Area] | None = None) -> list[AreaSpec]:
    """Returns the areas in the query's order; by default all of them, by number."""
    areas = Area.objects.order_by("number", "id") if areas is None else areas
    rows = list(
        areas.values_list("id", "number", "name", "group_ids", "priority", "anchor", "version")
    )
    sides = defaultdict(list)
    found: Any = Side.objects.filter(area__in=[row[0] for row in rows])
    for area_id, *side in found.values_list("area", "network", *_LISTS):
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
    directory, before = _held_directory(), _lock(areas)
    for area in areas:
        problems = faults(area, directory)
        if area.id is not None and area.number != before[area.id].number:
            problems["number"] = ["An area keeps its number. Add a new area, and delete this one."]
        if problems:
            raise ValidationError(problems)
    places = [place for place, area in enumerate(areas) if area != before.get(area.id)]
    stored = list(areas)
    ids = iter(copy.new_ids(Area, sum(area.id is None for area in areas)))
    for place in places:
        area = areas[place]
        version = 1 if area.id is None else area.version + 1
        stored[place] = replace(area, id=area.id or next(ids), version=version)
    changed = [stored[place] for place in places]
    _add_rows([area for area in changed if area.id not in before])
    Area.objects.bulk_create(
        [_row(area) for area in changed if area.id in before],
        batch_size=_BATCH,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["name", "group_ids", "priority", "anchor", "version"],
    )
    Side.objects.filter(area__in=[area.id for area in changed if area.id in before]).delete()
    _add_sides(changed)
    origins.refuse_rivals(changed)
    _log([(before.get(area.id), area) for area in changed], directory, actor, at or timezone.now())
    return stored


@transaction.atomic
def delete(area: AreaSpec, actor: str) -> None:
    """Deletes an area. Its history stays, so earlier calls are still shown against it."""
    stored = _lock([area])[area.id]
    _log([(stored, None)], Directory.load(), actor, timezone.now())
    Area.objects.filter(id=stored.id or 0).delete()


def _held_directory() -> Directory:
    """Loads and locks the networks and MSCs, as no foreign key keeps a relay from deletion."""
    for table in ("numbering_network", "numbering_msc"):
        sql.execute(f"SELECT id FROM {table} ORDER BY id FOR KEY SHARE")
    return Directory.load()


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
        version=area.version,
    )


def _add_rows(areas: Sequence[AreaSpec]) -> None:
    rows = (
        (a.id, a.number, a.name, copy.array(a.group_ids), a.priority, a.anchor, a.version)
        for a in areas
    )
    copy.copy(Area, "id, number, name, group_ids, priority, anchor_id, version", rows)


def _add_sides(areas: Sequence[AreaSpec]) -> None:
    rows = (
        (
            a.id,
            side.network,
            a.number,
            *(copy.array(getattr(side, name)) for name in _LISTS),
        )
        for a in areas
        for side in a.sides
    )
    try:
        with transaction.atomic():
            copy.copy(Side, f"area_id, network_id, number, {', '.join(_LISTS)}", rows)
    except IntegrityError as error:
        wanted = {(side.network, area.number) for area in areas for side in area.sides}
        holders = Side.objects.filter(number__in={number for _, number in wanted})
        for holder in holders.select_related("network"):
            if (holder.network_id, holder.number) in wanted:
                raise NumberTaken(
                    f"{holder.network} already has an area {holder.number}."
                ) from error
        raise NumberTaken("Two of these areas have one number in one network.") from error


def _log(
    steps: Sequence[tuple[AreaSpec | None, AreaSpec | None]],
    directory: Directory,
    actor: str,
    at: datetime,
) -> None:
    def row(before: AreaSpec | None, after: AreaSpec | None) -> tuple[Any, ...]:
        area = after or before
        assert area is not None
        old, new = (state and json.dumps(directory.snapshot(state)) for state in (before, after))
        return at, actor, "area", area.id, area.number, old, new

    copy.copy(Change, "at, actor, kind, object_id, key, before, after", starmap(row, steps))
