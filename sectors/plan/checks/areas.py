"""An emergency call goes no further than its group call area, whatever the sectors say."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import shapely

from sectors.plan.checks.finding import Finding, found, listed
from sectors.plan.checks.groups import linked
from sectors.plan.checks.survey import Survey


def neighbours_apart(survey: Survey) -> Iterator[Finding]:
    """Two cells are neighbours where one takes over from the other as the serving cell."""
    if not survey.train_areas:
        return
    areas = defaultdict(set)
    for area in survey.train_areas:
        for cell in area.cells:
            areas[cell].add(area.id)
    apart = {}
    for node, meeting in survey.stretches_at.items():
        serving = {stretch.cell: stretch for stretch in meeting if stretch.cell is not None}
        for a, b in combinations(sorted(serving), 2):
            if areas[a].isdisjoint(areas[b]):
                stretch = serving[a]
                spot = stretch.start if stretch.nodes[0] == node else stretch.end
                apart[a, b] = spot, (stretch.track, serving[b].track)
    for pairs in linked(apart):
        cells = {cell for pair in pairs for cell in pair}
        where = "" if len(pairs) == 1 else f", at {len(pairs):,} handovers,"
        yield found(
            "neighbours-apart",
            f"Trains pass between {survey.name_cells(cells)}{where} with no area for group 299 "
            "that holds both sides. A call on one side would not warn a train approaching from "
            "the other. Extend an area over the handover.",
            pairs,
            cells=cells,
            tracks=(track for pair in pairs for track in apart[pair][1]),
            place=survey.place_on_track(apart[pairs[0]][0]),
        )


def borders(survey: Survey) -> Iterator[Finding]:
    """An international area must hold a cell of the sector on each side of each of its borders."""
    cells = survey.content.cells
    if not any(cell.network for cell in cells.values()):
        return
    shared = defaultdict(set)
    for area in survey.train_areas:
        for cell in area.cells if area.international else ():
            shared[cell].add(area.id)
    masts = _foreign_masts(survey)
    for sector in survey.content.sectors.values():
        present = {*sector.cells, *masts[sector.id]}
        if sector.geometry:
            stretches = survey.stretches_in.get(sector.id, ())
            present.update(stretch.cell for stretch in stretches if stretch.cell is not None)
        sides: dict[str, set[int]] = defaultdict(set)
        for cell in present:
            sides[cells[cell].network].update(shared.get(cell, ()))
        home = sides.pop("", None)
        if home is None:
            continue
        if cut_off := sorted(network for network in sides if home.isdisjoint(sides[network])):
            abroad = sorted(cell for cell in present if cells[cell].network in cut_off)
            yield found(
                "border",
                f"Sector “{sector.name}” reaches into {listed('network', cut_off)}, and no "
                "international area for group 299 holds its cells on both sides. A call would "
                f"stop at the border. Share an area that includes {survey.name_cells(abroad)}, "
                "or end the sector at the border.",
                [sector.id, cut_off],
                sectors=[sector.id],
                cells=abroad,
                place=survey.place(abroad, [sector.id]),
            )


def _foreign_masts(survey: Survey) -> dict[int, list[int]]:
    """The cells of other networks that stand inside each drawn sector."""
    inside = defaultdict(list)
    for cell, mast in zip(survey.atlas.cells.shapes, survey.atlas.masts, strict=True):
        if survey.content.cells[cell].network:
            for sector in survey.drawn.near(shapely.Point(mast)):
                inside[sector].append(cell)
    return inside
