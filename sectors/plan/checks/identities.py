"""Checks that no two sectors of one cell or one emergency call area share an identity."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping

from sectors.plan.checks.finding import Finding, found
from sectors.plan.checks.survey import Survey

IDENTITIES = range(1, 10)  # UIC O-3152, 2.6.2
_REMEDY = "Give each its own identity, or assign identities automatically."


def without_identity(survey: Survey) -> Iterator[Finding]:
    for sector in survey.content.sectors.values():
        if sector.identity not in IDENTITIES:
            yield found(
                "no-identity",
                f"Sector “{sector.name}” has no identity, so it can be neither broadcast nor "
                "called. Give it one from 1 to 9, or assign identities automatically.",
                sector.id,
                sectors=[sector.id],
                place=survey.place(sectors=[sector.id]),
            )


def crowded_cells(survey: Survey) -> Iterator[Finding]:
    crowds = defaultdict(list)
    for cell, sectors in sorted(survey.cell_sectors.items()):
        if len(sectors) > len(IDENTITIES):
            crowds[sectors].append(cell)
    for sectors, cells in crowds.items():
        yield found(
            "crowded-cell",
            f"There are {len(sectors)} sectors in {survey.name_cells(cells)}, and a broadcast "
            f"holds nine identities. Merge some of {survey.name_sectors(sectors)}, or take them "
            "out of the cell.",
            sorted(sectors),
            sectors=sectors,
            cells=cells,
            place=survey.place(cells, sectors),
        )


def clashes(survey: Survey) -> Iterator[Finding]:
    """Sectors that clash in a cell are not reported again for the areas that hold the cell."""
    in_cells = _alike(survey, survey.cell_sectors)
    for (identity, sectors), cells in in_cells.items():
        yield found(
            "cell-clash",
            f"Identity {identity} belongs to {survey.name_sectors(sectors)} in "
            f"{survey.name_cells(cells)}. A radio cannot tell them apart, so a call in one "
            f"would stop the trains in another. {_REMEDY}",
            [identity, sectors],
            sectors=sectors,
            cells=cells,
            place=survey.place(cells, sectors),
        )
    yield from area_clashes(survey, in_cells)


def area_clashes(survey: Survey, known: Container[object] = ()) -> Iterator[Finding]:
    for (identity, sectors), areas in _alike(survey, survey.area_sectors).items():
        if (identity, sectors) in known:
            continue
        reached = {cell for area in areas for cell in survey.content.areas[area].cells}
        cells = sorted(reached & {c for s in sectors for c in survey.content.sectors[s].cells})
        yield found(
            "area-clash",
            f"Identity {identity} belongs to {survey.name_sectors(sectors)} within "
            f"{survey.name_areas(areas)}. An emergency call is sent to the whole area, so a "
            f"call in one would stop the trains in another. {_REMEDY}",
            [identity, sectors],
            sectors=sectors,
            cells=cells,
            areas=areas,
            place=survey.place(cells, sectors),
        )


def _alike(
    survey: Survey, holders: Mapping[int, frozenset[int]]
) -> dict[tuple[int, tuple[int, ...]], list[int]]:
    """Finds the sectors that share an identity, and the holders (cells or areas) where they do."""
    clashing = defaultdict(list)
    for holder, sectors in sorted(holders.items()):
        owners = defaultdict(list)
        for sector in sectors:
            if identity := survey.content.sectors[sector].identity:
                owners[identity].append(sector)
        for identity, sharing in owners.items():
            if len(sharing) > 1:
                clashing[identity, tuple(sorted(sharing))].append(holder)
    return clashing
