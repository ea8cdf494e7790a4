"""Writes a railway into the database, in bulk."""

import json
from collections import defaultdict
from datetime import datetime
from typing import Any

from django.db import transaction

from ac_core.db import copy
from numbering import history, networks
from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Msc, Network
from sectors.plan.content import CallArea, Content
from sectors.plan.drafting import draft
from sectors.plan.models import Balise, Bsc, Cell, Sector, Track

ACTOR = "simulator"
CELLS_PER_BSC = 250
_OURS = "204-21"
_AMNIS = {_OURS: 1, "262-10": 2, "206-02": 3}  # invented; ours and its neighbours' must differ


@transaction.atomic
def store_all(content: Content, at: datetime | None) -> Content:
    homes = _networks({cell.network for cell in content.cells.values()})
    bscs = _bscs(content)
    cells = _insert(
        Cell,
        content.cells,
        lambda cell: {
            "network_id": homes[cell.network].pk,
            "controller_id": bscs.get(cell.id),
        },
    )
    tracks = _insert(Track, content.tracks)
    _insert(Balise, content.balises, lambda balise: {"track_id": tracks.get(balise.track)})
    sectors = _insert(Sector, content.sectors)
    links = ((sectors[s.id], cells[cell]) for s in content.sectors.values() for cell in s.cells)
    copy.copy(Sector.cells.through, "sector_id, cell_id", links)
    mscs = {code: _msc(network) for code, network in homes.items()}
    store.save([_area(area, content, mscs) for area in content.areas.values()], ACTOR, at)
    return draft.load()


def _insert(model: Any, parts: dict[int, Any], relations: Any = lambda part: {}) -> dict[Any, int]:
    """Returns the database's id for each of the content's. Other columns take their defaults."""
    ids = dict(zip(parts, copy.new_ids(model, len(parts)), strict=True))
    fields = model._meta.concrete_fields
    defaults = {field.attname: field.get_default() for field in fields}

    def row(part: Any) -> list[Any]:
        given = defaults | part._asdict() | relations(part) | {"id": ids[part.id]}
        values = (given[name] for name in defaults)
        return [json.dumps(value) if isinstance(value, dict) else value for value in values]

    copy.copy(model, ", ".join(f'"{field.column}"' for field in fields), map(row, parts.values()))
    return ids


def _networks(codes: set[str]) -> dict[str, Network]:
    if Network.own().is_stand_in and (ours := Network.objects.filter(mcc_mnc=_OURS).first()):
        networks.make_ours(ours, ACTOR)
    for network in Network.objects.filter(mcc_mnc__in=_AMNIS, amni=None):
        with history.changing(network, ACTOR):
            network.amni = _AMNIS[network.mcc_mnc]
            network.save()
    foreign = {
        code: Network.objects.get_or_create(mcc_mnc=code, defaults={"name": code})[0]
        for code in sorted(codes - {""})
    }
    return {"": Network.own(), **foreign}


def _bscs(content: Content) -> dict[int, int]:
    """Each cell's BSC. Each of our location areas has its own, and foreign cells have none."""
    by_lac = defaultdict(list)
    for cell in content.cells.values():
        if not cell.network:
            by_lac[cell.lac].append(cell.id)
    groups = [
        cells[first : first + CELLS_PER_BSC]
        for _, cells in sorted(by_lac.items())
        for first in range(0, len(cells), CELLS_PER_BSC)
    ]
    rows = Bsc.objects.bulk_create(
        Bsc(name=f"Simulated BSC {n}") for n in range(1, len(groups) + 1)
    )
    return {cell: row.pk for row, cells in zip(rows, groups, strict=True) for cell in cells}


def _msc(network: Network) -> Msc:
    msc = Msc(network=network, name=f"Simulated MSC {network.name}")
    with history.changing(msc, ACTOR):
        msc.save()
    return msc


def _area(area: CallArea, content: Content, mscs: dict[str, Msc]) -> AreaSpec:
    labels, origins = defaultdict(list), defaultdict(list)
    for cell in map(content.cells.__getitem__, area.cells):
        labels[cell.network].append(f"{cell.lac}-{cell.ci}")
        if cell.id in area.originating_cells:
            origins[cell.network].append(f"{cell.lac}-{cell.ci}")
    taking_part = [mscs[code] for code in labels or [""]]
    named = (msc for msc in taking_part if area.number[:2] == f"9{msc.network.amni}")
    anchor = next(named, taking_part[0])
    sides = tuple(
        SideSpec(
            msc.network_id,
            tuple(labels[code]),
            relays=() if msc == anchor else (msc.pk,),
            originating_cells=tuple(origins[code]),
        )
        for code, msc in mscs.items()
        if msc in taking_part
    )
    return AreaSpec(area.number, area.name, sides, tuple(area.group_ids), anchor=anchor.pk)
