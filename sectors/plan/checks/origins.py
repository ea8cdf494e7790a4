"""Checks that the switch has an area for a train emergency call from each of our cells."""

from collections.abc import Iterator

from sectors.plan.checks.coverage import runs
from sectors.plan.checks.extents import extents
from sectors.plan.checks.finding import Finding, found, length
from sectors.plan.checks.survey import Survey


def serving_without_area(survey: Survey) -> Iterator[Finding]:
    cells = survey.content.cells
    lost = [c for c in survey.calling_cells if c not in survey.origins and not cells[c].network]
    indices = sorted(index for cell in lost for index in survey.served_by[cell])
    faulty = runs((survey.stretches[index] for index in indices), least=0)
    spans = [[(stretch.start, stretch.end) for stretch in run] for run in faulty]
    for run, extent in zip(faulty, extents(survey, spans), strict=True):
        serving = sorted({stretch.cell or 0 for stretch in run})
        yield extent.finding(
            "cell-in-no-area",
            f"No area for group 299 takes calls from {survey.name_cells(serving)}, so a train on "
            f"{length(extent.metres)} of {survey.name_tracks(extent.tracks)} could not send an "
            "emergency call. Add each cell to an area, as one of its originating cells.",
            serving,
            cells=serving,
        )


def idle_without_area(survey: Survey) -> Iterator[Finding]:
    if survey.train_areas:
        yield from idle_among(survey, set(survey.content.cells))


def idle_among(survey: Survey, among: set[int]) -> Iterator[Finding]:
    cells = survey.content.cells
    idle = (cell for cell in among if cell not in survey.origins and cell not in survey.served_by)
    if own := sorted(cell for cell in idle if not cells[cell].network):
        yield found(
            "idle-cell-in-no-area",
            f"No area for group 299 takes calls from {survey.name_cells(own)}. No known track is "
            "served from there, but a radio in such a cell could not send an emergency call.",
            None,
            cells=own,
            place=survey.place(own),
        )


def unstated(survey: Survey) -> Iterator[Finding]:
    if areas := [area.id for area in survey.train_areas if not area.originating_cells]:
        yield found(
            "originating-unstated",
            f"No originating cells are stated for {survey.name_areas(areas)}. The check assumes "
            "that the switch may choose such an area for any of its cells that no area claims.",
            None,
            areas=areas,
        )
