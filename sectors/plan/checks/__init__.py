"""What is wrong with a plan, and what could not be checked. No Django."""

from sectors.plan.checks import areas, coverage, identities, reuse, shapes, unchecked
from sectors.plan.checks.finding import Finding
from sectors.plan.checks.numbers import planned_cells
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content

__all__ = ["Finding", "check"]

_ORDER = {"error": 0, "warning": 1, "note": 2}
_RULES = (
    shapes.invalid_geometry,
    shapes.without_cell,
    planned_cells,
    identities.without_identity,
    identities.crowded_cells,
    identities.clashes,
    reuse.reused_nearby,
    coverage.track_without_cell,
    coverage.track_without_sector,
    coverage.served_from_outside,
    areas.neighbours_apart,
    areas.borders,
    unchecked.unchecked,
)


def check(content: Content) -> list[Finding]:
    """Returns the plan's findings: errors first, then warnings, then notes."""
    survey = Survey(content)
    findings = [finding for rule in _RULES for finding in rule(survey)]
    return sorted(findings, key=lambda f: (_ORDER[f.severity], f.code, f.sectors, f.cells, f.key))
