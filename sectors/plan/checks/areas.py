"""Checks sectors against group call areas, since an emergency call reaches only its area."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations

import shapely

from sectors.plan.checks.coverage import SLIVER
from sectors.plan.checks.finding import Finding, found, listed
from sectors.plan.checks.groups import linked, roots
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
    for meeting in _handovers(survey):
        for a, b in combinations(sorted(meeting), 2):
            if areas[a].isdisjoint(areas[b]):
                apart[a, b] = meeting[a][0], (meeting[a][1], meeting[b][1])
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


def _handovers(survey: Survey) -> Iterable[dict[int, tuple[float, int]]]:
    """The cells that meet at each place, with chainage and track.

    A gap too short to be reported does not keep two cells from being neighbours.
    """
    bridged = roots(
        s.nodes for s in survey.stretches if s.cell is None and s.end - s.start < SLIVER
    )
    meetings: dict[int, dict[int, tuple[float, int]]] = defaultdict(dict)
    for track, start, end, (head, tail), cell, _, _ in survey.stretches:
        if cell is not None:
            meetings[bridged.get(head, head)][cell] = start, track
            meetings[bridged.get(tail, tail)][cell] = end, track
    return meetings.values()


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
