"""Whom a train emergency call misses, through its area and through its sector.

A call from a place must reach every train that is within its own stopping distance of it, on any
route of the `TrackGraph`. That train's serving cell must be in the area in which the caller's
serving cell originates. The train must also be in a sector with the caller's identity, or in none.
Where sectors overlap, the caller calls in one that keeps the distance, if there is one.

Track with no cell, and a cell that does not broadcast its sector, are left to the coverage rules.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf

from sectors.plan.checks.approaches import Exposure
from sectors.plan.checks.stretches import Stretch
from sectors.plan.checks.survey import Survey

Carried = Callable[[Iterable[bool]], bool]
Span = tuple[float, float]  # chainages
TOLERANCE = 1  # metre by which a margin may be negative, since lines are simplified as much


def through_area(survey: Survey, cell: int, carried: Carried = all, wanted: float = 0) -> Exposure:
    """For calls from a cell. Where the switch could choose several areas, a train counts as
    warned if `all` hold its cell or, more hopefully, if `any` does."""
    stretches, areas = survey.stretches, [survey.area_cells[key] for key in survey.origins[cell]]

    def unwarned(index: int) -> bool:
        other = stretches[index].cell
        return other is not None and not carried(other in area for area in areas)

    return survey.approaches.expose(survey.served_by[cell], unwarned, wanted)


def through_sector(survey: Survey, sector: int, wanted: float = 0) -> Exposure:
    """For calls with a sector's identity. A radio with no identity joins every call."""
    sectors, held = survey.content.sectors, survey.held
    identity = sectors[sector].identity

    def unwarned(index: int) -> bool:
        own = held[index]
        return bool(own) and sector not in own and all(sectors[s].identity != identity for s in own)

    return survey.approaches.expose(survey.holding[sector], unwarned, wanted)


def too_short(stretch: Stretch, choices: Sequence[Exposure]) -> Iterator[Span]:
    """The parts of a stretch from which none of these calls keeps the distance."""
    kept = []
    for exposure in choices:
        head, tail = exposure.ends(stretch)
        if min(head, tail) >= -TOLERANCE:
            return
        kept.append((stretch.start - head - TOLERANCE, stretch.end + tail + TOLERANCE))
    reached = stretch.start
    for start, end in [*sorted(span for span in kept if span[0] <= span[1]), (inf, inf)]:
        if reached < min(start, stretch.end):
            yield reached, min(start, stretch.end)
        reached = max(reached, end)
