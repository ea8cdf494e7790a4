"""Draws the areas for group 299 and the sectors, from tracks and cells. No Django.

Safety comes before sparing: a call reaches every train within its stopping distance, wherever
coverage allows. The same plan always gets the same proposal.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count

from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.plan.checks.survey import TRAIN_EMERGENCY, Survey
from sectors.plan.content import CallArea, Content, PlannedSector
from sectors.plan.proposal.areas import NewArea, propose_areas
from sectors.plan.proposal.ground import Ground
from sectors.plan.proposal.identities import Merger
from sectors.plan.proposal.sectors import outline, propose_sectors

__all__ = ["NothingToPropose", "Proposal", "propose"]


class NothingToPropose(ValueError):
    """Its text is a sentence for the planner."""


@dataclass(frozen=True, slots=True)
class Proposal:
    """The new sectors and areas have ids above all others, and the areas have no numbers yet."""

    content: Content  # what was given, with the proposal added
    sectors: list[int]
    areas: list[int]
    merged: dict[str, list[str]]  # by a sector's name, the names of those that it took in
    off_track: list[int]  # cells that reach no track, and whose areas are therefore a guess


def propose(
    content: Content, braking: Braking = USUAL_BRAKING, wishes: Mapping[str, int] | None = None
) -> Proposal:
    """Keeps the sectors and areas of `content`. `wishes` are identities by a sector's name."""
    survey = Survey(content, braking)
    if not len(survey.lines.track):
        raise NothingToPropose("There are no tracks to plan for. Import them first.")
    if all(content.cells[cell].network for cell in survey.atlas.cells.shapes):
        raise NothingToPropose("No cell of our network has a position. Import the cells first.")
    ground = Ground(survey)
    areas = {area.id: area for area in _call_areas(content, propose_areas(ground))}
    content = replace(content, areas=content.areas | areas)

    new = dict(enumerate(propose_sectors(ground), max(content.sectors, default=0) + 1))
    wished = {key: wishes[s.name] for key, s in new.items() if wishes and s.name in wishes}
    merger = Merger(content, new, wished)
    identities = merger.without_clashes()
    sectors = content.sectors | {
        key: PlannedSector(key, sector.name, None, outline(ground, sector), sorted(sector.cells))
        for key, sector in new.items()
    }
    merger.spread_out(Survey(replace(content, sectors=sectors)), identities)
    sectors = {key: sector._replace(identity=identities[key]) for key, sector in sectors.items()}
    origins = (cell for area in areas.values() for cell in area.originating_cells)
    return Proposal(
        replace(content, sectors=sectors),
        list(new),
        list(areas),
        {new[key].name: sorted(names) for key, names in sorted(merger.merged.items())},
        sorted(cell for cell in origins if cell not in ground.served),
    )


def _call_areas(content: Content, areas: list[NewArea]) -> Iterator[CallArea]:
    for key, (cells, origins) in zip(count(max(content.areas, default=0) + 1), areas):
        first = content.cells[origins[0]]
        name = first.name or f"Cell {first.label}"
        yield CallArea(key, "", name, [TRAIN_EMERGENCY], False, cells, origins)
