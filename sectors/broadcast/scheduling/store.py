"""Saves and ends schedules. A lock keeps two planners from saving schedules that overlap."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from ac_core.db import locks
from ac_core.db.locks import Lock
from numbering import history
from sectors.broadcast.models import Schedule
from sectors.broadcast.scheduling import validation
from sectors.broadcast.scheduling.cell_choice import some_labels
from sectors.broadcast.scheduling.timing import first_overlap
from sectors.plan.labels import CellLabels


class Overlap(history.Conflict):
    """Two regular schedules, or two overrides, would be open on a cell at once."""

    def __init__(self, row: Schedule, other: Schedule, cells: set[int], at: datetime) -> None:
        labels = CellLabels().of
        where = some_labels(labels.get(cell, "(deleted)") for cell in cells) or "all cells"
        when = f"{at.astimezone(ZoneInfo(row.time_zone)):%a %-d %b %Y, %H:%M:%S %Z}"
        kind = "override" if other.is_override else "regular schedule"
        super().__init__(
            f"This overlaps the {kind} “{other}” on {where}, first on {when}. "
            "Change the cells or the times of one of them. Nothing was saved."
        )
        self.other, self.cells, self.at = other, cells, at


def check(row: Schedule) -> None:
    """Raises what `save` would raise now, except for a stale version. It writes nothing."""
    now = timezone.now()
    stored = Schedule.objects.filter(pk=row.pk).values_list("ends_at", flat=True).first()
    validation.clean(row, now, stored)
    rivals = Schedule.objects.filter(Q(ends_at=None) | Q(ends_at__gt=max(now, row.starts_at)))
    overlaps = []
    for other in rivals.exclude(pk=row.pk):
        if other.is_override != row.is_override:
            continue
        cells = _shared_cells(row, other)
        meet = cells or (row.all_cells and other.all_cells)
        if meet and (at := first_overlap(row.timing, other.timing, now)):
            overlaps.append((other, cells, at))
    if overlaps:
        raise Overlap(row, *min(overlaps, key=lambda overlap: overlap[2]))


@transaction.atomic
def save(row: Schedule, actor: str, version: int | None = None) -> None:
    """Raises `ValidationError`, `Overlap` or another `Conflict`."""
    locks.take(Lock.SCHEDULES)
    with history.changing(row, actor, version):
        check(row)
        row.save()


def end(row: Schedule, actor: str, version: int | None = None) -> None:
    """Ends the schedule now, which cannot cause an overlap."""
    with history.changing(row, actor, version):
        now = timezone.now()
        if row.ends_at and row.ends_at <= now:
            raise history.Conflict(f"{row} has ended already. Nothing was changed.")
        if row.starts_at >= now:
            raise history.Conflict(f"{row} has not begun. Delete it instead.")
        row.ends_at = now
        row.save(update_fields=["ends_at"])


def _shared_cells(one: Schedule, other: Schedule) -> set[int]:
    if one.all_cells or other.all_cells:
        return {*one.cells, *other.cells}
    return set(one.cells) & set(other.cells)
