"""Writes what each MSC's group call register should hold (3GPP TS 43.068), from today's areas.

The centre does not know which MSC serves a cell, so a row lists all the cells of its network.
"""

from collections.abc import Iterator

from django.http import StreamingHttpResponse

from numbering.areas import store
from numbering.areas.spec import AreaSpec, Directory, SideSpec
from numbering.models import Area, Msc, Network
from tabular import export

HEADER = [
    *("msc", "role", "group call reference", "area", "group", "name", "priority"),
    *("anchor", "anchor number", "relays", "relay numbers"),
    *("dispatchers", "cells", "originating cells"),
]
_CELLS_IN_A_ROW = 2_500  # of 12 characters at most; a spreadsheet cell holds 32,767


def download(format: str, msc: str = "") -> StreamingHttpResponse:
    """For the MSC of this name or id, or else for each of our network's. Raises `ValueError`."""
    chosen = _find(msc) if msc else None
    stem = f"group-call-register-{chosen}" if chosen else "group-call-register"
    return export.download(stem, format, HEADER, _rows(chosen))


def _find(wanted: str) -> Msc:
    every = list(Msc.objects.select_related("network"))
    found = [msc for msc in every if str(msc.pk) == wanted] or [
        msc for msc in every if msc.name.lower() == wanted.lower()
    ]
    found = [msc for msc in found if msc.network.ours] or found
    if len(found) > 1:
        ids = " or ".join(f"{msc.pk} for {msc.network}" for msc in found)
        raise ValueError(f"Several networks have an MSC “{wanted}”. Give its id: {ids}.")
    if not found:
        raise ValueError(f"There is no MSC “{wanted[:80]}”.")
    return found[0]


def _rows(chosen: Msc | None) -> Iterator[list[str]]:
    """Reads the database now, and makes the rows while they are sent."""
    directory = Directory.load()
    network = chosen.network_id if chosen else Network.own().pk
    of_network = [msc for msc in directory.mscs.values() if msc.network_id == network]
    mscs: list[Msc | None] = [chosen] if chosen else [*of_network]
    areas = store.load(Area.objects.filter(sides__network=network).order_by("number"))
    return (
        row
        for msc in mscs or [None]  # a network may name no MSC, and then has one table
        for area in areas
        if (side := area.side(network))
        for row in _entries(msc, area, side, directory)
    )


def _role(msc: Msc | None, area: AreaSpec, side: SideSpec, directory: Directory) -> str:
    """Empty if the area names other MSCs of this network, and so does not concern this one."""
    if msc and msc.pk == area.anchor:
        return "anchor"
    if msc and msc.pk in side.relays:
        return "relay"
    anchored_here = area.anchor and directory.mscs[area.anchor].network_id == side.network
    return "" if anchored_here or side.relays else "not stated"


def _entries(
    msc: Msc | None, area: AreaSpec, side: SideSpec, directory: Directory
) -> Iterator[list[str]]:
    if not (role := _role(msc, area, side, directory)):
        return
    anchor = directory.mscs[area.anchor] if area.anchor else None
    relays = [directory.mscs[key] for each in area.sides for key in each.relays if role == "anchor"]
    for group, reference in zip(area.group_ids, area.references, strict=True):
        for start in range(0, max(len(side.cells), 1), _CELLS_IN_A_ROW):
            part = slice(start, start + _CELLS_IN_A_ROW)
            yield [
                *(msc.name if msc else "", role, reference, area.number, group, area.name),
                str(area.priority),
                *((anchor.name, anchor.number) if anchor else ("", "")),
                "; ".join(relay.name for relay in relays),
                "; ".join(relay.number for relay in relays),
                " ".join(side.dispatchers),
                " ".join(side.cells[part]),
                " ".join(side.originating_cells[part]),
            ]
