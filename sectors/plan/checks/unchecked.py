"""Notes what could not be checked, so that a plan without findings is not assumed to be safe."""

from collections.abc import Iterator

from sectors.plan.checks.finding import Finding, found
from sectors.plan.checks.survey import Survey


def unchecked(survey: Survey) -> Iterator[Finding]:
    content, placed = survey.content, survey.atlas.cells.shapes
    if not content.tracks:
        yield found(
            "no-tracks",
            "Gaps in coverage and neighbouring cells were not checked, and reuse of identities "
            "was judged in a straight line. Import tracks to check them.",
            None,
        )
    if not survey.train_areas:
        yield found(
            "no-areas",
            "No group call area has group 299, so it was not checked how far a train emergency "
            "call is sent. Import or draw the areas.",
            None,
        )
    if unplaced := content.cells.keys() - placed.keys():
        yield found(
            "cells-without-position",
            f"The checks of coverage and distance left out {survey.name_cells(unplaced)}. Give "
            "each a position.",
            None,
            cells=unplaced,
        )
    if content.tracks and (estimated := sum(not content.cells[c].coverage for c in placed)):
        yield found(
            "estimated-coverage",
            f"Coverage is estimated from range for {estimated:,} of {len(content.cells):,} cells, "
            "so real gaps and handovers may lie elsewhere. Import surveyed coverage to be sure.",
            None,
        )
