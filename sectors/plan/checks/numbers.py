"""Checks that every cell has a LAC and a CI that a BSC can know."""

from collections.abc import Iterator

from sectors.plan.checks.finding import Finding, found, listed
from sectors.plan.checks.survey import Survey
from sectors.plan.provisional import PROVISIONAL_LAC


def planned_cells(survey: Survey) -> Iterator[Finding]:
    cells = [cell for cell in survey.content.cells.values() if cell.lac == PROVISIONAL_LAC]
    if cells:
        yield found(
            "planned-cells",
            f"No LAC or CI is known yet for {listed('cell', (c.name or c.label for c in cells))}. "
            "The plan can be checked, but not published. Import a list with the LAC, the CI and "
            "the position or name of each.",
            "planned",
            cells=[cell.id for cell in cells],
        )
