"""The findings for an edit of some areas, at a cost that follows the edit and not the plan."""

from collections.abc import Mapping

from sectors.plan.checks import identities, origins, warning_distance
from sectors.plan.checks.finding import Finding, in_order
from sectors.plan.checks.survey import Survey
from sectors.plan.content import CallArea

Areas = Mapping[int, CallArea]

_RULES = (
    identities.area_clashes,
    origins.serving_without_area,
    warning_distance.short_areas,
    warning_distance.open_choices,
)


def of_areas(ground: Survey, others: Areas, before: Areas, after: Areas) -> list[Finding]:
    """What is new if `after` replaces `before`, and what `after` has a part in.

    `others` must have every further area that shares a cell with them. Those of `ground` are
    ignored.
    """
    cells = {cell for area in (*before.values(), *after.values()) for cell in area.cells}
    old, new = (ground.with_areas({**others, **areas}, cells) for areas in (before, after))
    known = {finding.key for rule in _RULES for finding in rule(old)}
    findings = [
        finding
        for rule in _RULES
        for finding in rule(new)
        if finding.key not in known or not after.keys().isdisjoint(finding.areas)
    ]
    return in_order([*findings, *origins.idle_among(new, cells & old.origins.keys())])
