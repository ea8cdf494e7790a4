"""Writes the area table, so that it imports back unchanged."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from django.http import StreamingHttpResponse

from numbering.areas import store
from numbering.areas.files.columns import COLUMNS
from numbering.areas.files.names import Names
from numbering.areas.spec import AreaSpec, Directory
from numbering.models import Area, Side
from tabular import export

HEADER = [column.name for column in COLUMNS]
_CELLS_IN_A_ROW = 2_500  # of 12 characters at most; a spreadsheet cell holds 32,767


def border_areas(neighbour: int | None = None) -> list[AreaSpec]:
    """Returns the areas that our network shares with this one, or with any."""
    abroad = Side.objects.filter(network__ours=False)
    if neighbour is not None:
        abroad = abroad.filter(network=neighbour)
    shared = Area.objects.filter(sides__network__ours=True, id__in=abroad.values("area"))
    return store.load(shared.order_by("number"))


def rows(shared_with: str = "") -> Iterator[list[str]]:
    """All areas, or those shared with a network or with "any". Raises `ValueError`."""
    if not shared_with:
        return _rows(store.load(), Directory.load())
    names = Names()
    if names.directory.networks[names.own].is_stand_in:
        raise ValueError("First say under Networks which network is ours.")
    neighbour = None if shared_with == "any" else names.network(shared_with)
    if neighbour == names.own:
        raise ValueError("That network is ours. Name a neighbour, or “any”.")
    return _rows(border_areas(neighbour), Directory.load())


def download(format: str, shared_with: str = "") -> StreamingHttpResponse:
    """Raises `ValueError`."""
    stem = f"border-areas-{shared_with}" if shared_with else "group-call-areas"
    return export.download(stem.removesuffix("-any"), format, HEADER, rows(shared_with))


def _rows(areas: Sequence[AreaSpec], directory: Directory) -> Iterator[list[str]]:
    networks, mscs = directory.networks, directory.mscs
    uses = Counter(area.number for area in areas)
    seen: Counter[str] = Counter()
    for area in areas:
        seen[area.number] += 1
        anchor = None if area.anchor is None else mscs[area.anchor]
        home = networks[anchor.network_id] if anchor and area.international else None
        for side in area.sides:
            network = networks[side.network]
            row = {
                "area": area.number,
                "name": area.name,
                "network": network.mcc_mnc,
                "network name": "" if network.is_stand_in else network.name,
                "groups": " ".join(area.group_ids),
                "priority": str(area.priority),
                "anchor": anchor.name if anchor else "",
                "anchor network": (home.mcc_mnc or home.name) if home else "",
                "dispatchers": " ".join(side.dispatchers),
                "relays": "; ".join(sorted(_quoted(mscs[relay].name) for relay in side.relays)),
                "variant": str(seen[area.number]) if uses[area.number] > 1 else "",
            }
            for start in chain([0], range(_CELLS_IN_A_ROW, len(side.cells), _CELLS_IN_A_ROW)):
                part = slice(start, start + _CELLS_IN_A_ROW)
                row["cells"] = " ".join(side.cells[part])
                row["originating cells"] = " ".join(side.originating_cells[part])
                yield [row[name] for name in HEADER]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search(r'[;,"\n]', name) else name
