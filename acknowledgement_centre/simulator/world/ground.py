"""The cell, sectors and areas at a place on the demo railway."""

from functools import cache

import numpy as np

from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.railway.demo_routes import Spot
from sectors.plan.atlas import Atlas
from sectors.plan.content import CallArea, PlannedCell


@cache
def _atlas() -> Atlas:
    return Atlas(railway.demo())


def serving_cell(spot: Spot) -> PlannedCell:
    """The cell of the nearest mast."""
    atlas = _atlas()
    away = atlas.masts - atlas.point(spot.lat, spot.lon).coords[0]
    return atlas.content.cells[int(atlas.cells.ids[np.hypot(*away.T).argmin()])]


def identities(spot: Spot) -> tuple[int, ...]:
    """The identities of the sectors that the spot lies in, ascending."""
    atlas = _atlas()
    sectors = (
        atlas.content.sectors[key] for key in atlas.sectors.near(atlas.point(spot.lat, spot.lon))
    )
    return tuple(sorted({sector.identity for sector in sectors if sector.identity}))


def areas(cell: PlannedCell, group: str) -> list[CallArea]:
    """The areas of the group that hold the cell, first the one in which it originates."""
    held = (a for a in railway.demo().areas.values() if group in a.group_ids and cell.id in a.cells)
    return sorted(held, key=lambda area: cell.id not in area.originating_cells)


def planned_broadcast() -> dict[tuple[int, int], tuple[int, ...]]:
    """What our cells send when all is well, by LAC and CI."""
    content = railway.demo()
    cells = ((content.cells[key], sent) for key, sent in content.broadcasts.items())
    return {(cell.lac, cell.ci): sent for cell, sent in cells if not cell.network}
