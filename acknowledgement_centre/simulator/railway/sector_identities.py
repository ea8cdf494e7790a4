"""Identities for a generated mesh. It shares no code with the planner's assignment."""

from collections import defaultdict
from math import inf
from typing import Any

import numpy as np
import shapely

from sectors.plan.content import CallArea

_HORIZON = 36_000  # metres; an identity used further away counts as unused
_IDENTITIES = range(1, 10)


def identities_for(
    spines: list[Any], members: list[list[int]], areas: dict[int, CallArea]
) -> list[int | None]:
    """Each sector takes, of the identities free in its areas, the one used furthest away.

    Each area has the id of the cell at its middle.
    """
    centres: Any = shapely.centroid(spines)
    one, other = shapely.STRtree(centres).query(centres, "dwithin", _HORIZON)
    gaps, others = shapely.distance(centres[one], centres[other]).tolist(), other.tolist()
    starts = np.searchsorted(one, np.arange(len(spines) + 1)).tolist()
    areas_of = [{area for cell in cells for area in areas[cell].cells} for cells in members]
    holders: dict[int, dict[int, int]] = defaultdict(dict)  # by area, then by identity
    chosen: list[int | None] = [None] * len(spines)

    def choose(sector: int) -> bool:
        taken = set().union(*(holders[area] for area in areas_of[sector]))
        room = {identity: inf for identity in _IDENTITIES if identity not in taken}
        if not room:
            return False
        for k in range(starts[sector], starts[sector + 1]):
            if (held := chosen[others[k]]) and gaps[k] < room.get(held, 0):
                room[held] = gaps[k]
        identity = max(room, key=room.__getitem__)
        for area in areas_of[sector]:
            holders[area].pop(chosen[sector] or 0, None)
            holders[area][identity] = sector
        chosen[sector] = identity
        return True

    for sector, own in enumerate(areas_of):
        for identity in _IDENTITIES:  # while none is free, ask the holders of one to move
            if choose(sector):
                break
            for rival in {holders[area][identity] for area in own if identity in holders[area]}:
                choose(rival)
        else:
            choose(sector)
    return chosen
