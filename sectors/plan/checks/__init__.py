"""What is wrong with a plan, and what could not be checked. No Django."""

from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.plan.checks import (
    areas,
    coverage,
    ends,
    identities,
    origins,
    reuse,
    shapes,
    unchecked,
    warning_distance,
)
from sectors.plan.checks.finding import Finding, in_order
from sectors.plan.checks.numbers import planned_cells
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content

__all__ = ["Finding", "check"]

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
    origins.serving_without_area,
    origins.idle_without_area,
    origins.unstated,
    warning_distance.short_areas,
    warning_distance.open_choices,
    warning_distance.short_sectors,
    ends.open_ends,
    ends.pieces,
    unchecked.unchecked,
)


def check(content: Content, braking: Braking = USUAL_BRAKING) -> list[Finding]:
    """Returns the plan's findings: errors, warnings and notes, each by gravity and size."""
    survey = Survey(content, braking)
    return in_order(finding for rule in _RULES for finding in rule(survey))
