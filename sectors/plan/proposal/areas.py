"""Proposes the areas for group 299: for each cell, the cells that its calls must reach."""

from collections import defaultdict
from typing import NamedTuple

from sectors.plan.proposal.ground import Ground


class NewArea(NamedTuple):
    cells: list[int]
    originating_cells: list[int]


def propose_areas(ground: Ground) -> list[NewArea]:
    """Cells that need the same cells share an area. Only our own network's cells are used.

    A cell that originates in one of the planner's areas stays there. So does one whose areas do not
    state their originating cells, if each of them is large enough.
    """
    content, kept = ground.survey.content, ground.survey.train_areas
    stated = {cell for area in kept for cell in area.originating_cells}
    unstated = defaultdict(list)
    for area in kept:
        members = set(area.cells)
        for cell in () if area.originating_cells else members:
            unstated[cell].append(members)
    origins = defaultdict(list)
    for cell in sorted(ground.atlas.cells.shapes):
        if content.cells[cell].network or cell in stated:
            continue
        needed = {key for key in _needed(ground, cell) if not content.cells[key].network} | {cell}
        if not (unstated[cell] and all(needed <= members for members in unstated[cell])):
            origins[tuple(sorted(needed))].append(cell)
    return [NewArea(list(cells), originating) for cells, originating in origins.items()]


def _needed(ground: Ground, cell: int) -> set[int]:
    if nodes := ground.served.get(cell):
        return ground.cells_at(ground.approaches(nodes))
    # The cell's track is not in the plan, so a train could come from any cell that overlaps it.
    return set(ground.atlas.cells.near(ground.atlas.cells.shapes[cell]))
