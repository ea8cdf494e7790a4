"""Reads the draft plan, which is the current content of the planning tables."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet

from numbering import history
from numbering.areas import store
from numbering.areas.spec import AreaSpec
from numbering.models import Network
from sectors.plan.content import (
    CallArea,
    Content,
    PlannedBalise,
    PlannedCell,
    PlannedSector,
    PlannedTrack,
)
from sectors.plan.models import Balise, Cell, Sector, Track


def load() -> Content:
    codes = {n.id: "" if n.ours else n.mcc_mnc for n in Network.objects.all()}
    cells, by_label = {}, {}
    for cell_id, network, lac, ci, *rest in _rows(Cell.objects.all(), PlannedCell._fields):
        cells[cell_id] = PlannedCell(cell_id, codes[network], lac, ci, *rest)
        by_label[network, f"{lac}-{ci}"] = cell_id

    members = defaultdict(list)
    links = Sector.cells.through.objects.order_by("cell_id").values_list("sector_id", "cell_id")
    for sector_id, cell_id in links:
        if cell_id in cells:  # it may have been added since the cells were read
            members[sector_id].append(cell_id)
    sectors = _rows(Sector.objects.all(), PlannedSector._fields[:-1])

    areas = {area.id or 0: call_area(area, by_label) for area in store.load()}
    return Content(
        cells,
        {row[0]: PlannedTrack(*row) for row in _rows(Track.objects.all(), PlannedTrack._fields)},
        {row[0]: PlannedBalise(*row) for row in _rows(Balise.objects.all(), PlannedBalise._fields)},
        {row[0]: PlannedSector._make([*row, members[row[0]]]) for row in sectors},
        areas,
    )


def call_area(area: AreaSpec, by_label: Mapping[tuple[int, str], int]) -> CallArea:
    """`by_label` gives the id of a cell by its network's id and its LAC-CI."""

    def known(name: str) -> list[int]:
        labels = ((side.network, label) for side in area.sides for label in getattr(side, name))
        return sorted(by_label[label] for label in labels if label in by_label)

    heading = area.id or 0, area.number, area.name, list(area.group_ids), area.international
    return CallArea(*heading, known("cells"), known("originating_cells"))


def snapshot() -> Content:
    """The draft as it was at one moment, whoever is writing meanwhile."""
    if not connection.in_atomic_block:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            return load()
    # It is too late to choose the isolation level, so read until two readings agree.
    content = load()
    while (again := load()).to_json() != content.to_json():
        content = again
    return content


def digest_of(content: Content) -> str:
    text = json.dumps(content.to_json(), sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


@transaction.atomic
def delete_cell(cell: Cell, actor: str, version: int | None = None) -> None:
    """Deletes a cell. Each sector that loses it gets a new version and an entry in its history."""
    Cell.objects.select_for_update().filter(pk=cell.pk).first()  # no sector can gain it now
    for sector in cell.sectors.select_for_update(of=["self"]).order_by("pk"):
        with history.changing(sector, actor):
            sector.cells.remove(cell)
    history.delete(cell, actor, version)


def _rows(table: QuerySet, fields: tuple[str, ...]) -> list[Any]:
    return list(table.order_by("id").values_list(*fields))
