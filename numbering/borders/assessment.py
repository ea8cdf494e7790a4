"""Compares what is planned at a crossing with what it needs."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import QuerySet

from numbering.borders import coverage
from numbering.models import Crossing

TRAIN_EMERGENCY = "299"


@dataclass(frozen=True, slots=True)
class Concern:
    code: str
    title: str
    message: str


def crossings() -> QuerySet[Crossing]:
    """Returns the crossings, with everything that `concerns` reads already loaded."""
    found = Crossing.objects.select_related("network_a", "network_b")
    return found.prefetch_related("areas__sides", "network_a__neighbours")


def needs(crossing: Crossing) -> list[coverage.Need]:
    return coverage.needs(
        crossing.line_speed,
        crossing.voice_margin,
        crossing.second_registration,
        crossing.safe_connection,
    )


def deciding(crossing: Crossing) -> coverage.Need:
    """Returns the longest need that applies.

    Voice always applies, as every train has a cab radio.
    """
    applying = (need for need in needs(crossing) if need.service in ("voice", crossing.etcs_mode))
    return max(applying, key=lambda need: need.seconds)


def concerns(crossing: Crossing) -> list[Concern]:
    return [*_coverage(crossing), *_areas(crossing)]


def _coverage(crossing: Crossing) -> Iterator[Concern]:
    need, a, b = deciding(crossing), crossing.network_a, crossing.network_b
    for here, there, planned in ((a, b, crossing.overlap_a), (b, a, crossing.overlap_b)):
        needed = f"{need.label} needs {need.metres:,} m at {need.speed} km/h."
        if planned is None:
            text = f"No overlap is entered for the side of {here}. {needed}"
            yield Concern("coverage_unknown", "Coverage not entered", text)
        elif planned < need.metres:
            text = (
                f"On the side of {here}, the overlap of {planned:,} m is "
                f"{need.metres - planned:,} m too short for trains towards {there}. {needed}"
            )
            yield Concern("coverage_short", "Coverage too short", text)


def _areas(crossing: Crossing) -> Iterator[Concern]:
    a, b = crossing.network_a, crossing.network_b
    if b not in a.neighbours.all():
        yield Concern("no_border", "Not neighbours", f"{a} and {b} are not entered as neighbours.")
    emergency = False
    for area in crossing.areas.all():
        with_cells = {side.network_id for side in area.sides.all() if side.cells}
        if missing := [network.name for network in (a, b) if network.pk not in with_cells]:
            text = f"Area {area} has no cells in {' or '.join(missing)}."
            yield Concern("area_not_shared", "Area not shared", text)
        elif TRAIN_EMERGENCY in area.group_ids and area.priority == 0:
            emergency = True
    if not emergency:
        text = (
            "This crossing has no shared area with group 299 at priority 0 and cells on both "
            "sides. An emergency call on one side would not warn a train coming from the other."
        )
        yield Concern("no_emergency_area", "No shared emergency area", text)
