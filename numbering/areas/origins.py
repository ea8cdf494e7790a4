"""For one group, a cell originates in one area (3GPP TS 43.068, 11.6)."""

from collections.abc import Iterable, Iterator, Sequence

from django.core.exceptions import ValidationError

from ac_core.db import locks
from ac_core.db.locks import Lock
from numbering.areas.spec import AreaSpec
from numbering.models import Side

_Origin = tuple[int, str, str]  # network, cell, group


def rivals(areas: Sequence[AreaSpec]) -> Iterator[tuple[AreaSpec, str]]:
    """Each of these areas that claims another's cell, with words for it, once all are stored."""
    cells = {cell for area in areas for side in area.sides for cell in side.originating_cells}
    if not cells:
        return
    others = Side.objects.exclude(originating_cells=[])
    if len(areas) == 1:
        others = others.filter(originating_cells__overlap=list(cells))
    replaced = {area.id for area in areas}
    rows = others.values_list("area", "number", "network", "originating_cells", "area__group_ids")
    holders = {
        origin: number
        for area_id, number, network, claimed, groups in rows
        if area_id not in replaced
        for origin in _origins(network, claimed, groups)
    }
    for area in areas:
        claims = [
            origin
            for side in area.sides
            for origin in _origins(side.network, side.originating_cells, area.group_ids)
        ]
        if taken := next((origin for origin in claims if origin in holders), None):
            _, cell, group = taken
            text = (
                f"Calls to group {group} from cell {cell} go to area {holders[taken]}, so they "
                f"cannot also go to area {area.number}. Keep it as an originating cell of one."
            )
            yield area, text
        holders.update(dict.fromkeys(claims, area.number))


def refuse_rivals(areas: Sequence[AreaSpec]) -> None:
    """Raises `ValidationError`. Call it in the transaction that stores the areas."""
    if any(side.originating_cells for area in areas for side in area.sides):
        locks.take(Lock.ORIGINATING_CELLS)
    for _, text in rivals(areas):
        raise ValidationError({"originating_cells": [text]})


def _origins(network: int, cells: Iterable[str], groups: Sequence[str]) -> Iterator[_Origin]:
    return ((network, cell, group) for cell in cells for group in groups)
