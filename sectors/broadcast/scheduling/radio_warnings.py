"""Warns of a schedule's effect on radios, which drop an identity that their cell omits."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from django.utils import timezone

from sectors.broadcast.models.schedules import PERIOD_UNIT, Schedule
from sectors.broadcast.scheduling.cell_choice import some_labels
from sectors.plan import in_force
from sectors.plan.models import Plan

_SLOW = 32  # the first period above a minute
_AGREED = 15  # osmo-bsc reads the period as 16 bits, and tshark as 8 and then 4


def warnings_of(row: Schedule) -> list[str]:
    """Checks the rest of the schedule against each plan that will be in force during it."""
    since = max(timezone.now(), row.starts_at)
    if row.ends_at and row.ends_at <= since:
        return []
    found = []
    if row.is_override or row.between == Schedule.Between.SILENCE:
        found = [text for plan in _plans(since, row.ends_at) for text in _losses(row, plan)]
        if not found and not row.is_override:
            found.append("Between the windows these cells send nothing, whatever a plan says.")
    if row.sends != Schedule.Sends.SILENCE and row.period == 1:
        found.append("At period 1 the page fills the broadcast channel: no other message fits.")
    if row.sends != Schedule.Sends.SILENCE and row.period > _AGREED:
        found.append(
            f"BSCs read a period above {_AGREED} in two different ways, so the page may repeat at "
            "another pace or be refused. Check the period format of each BSC."
        )
    if row.sends != Schedule.Sends.SILENCE and row.period >= _SLOW:
        wait = row.period * PERIOD_UNIT
        found.append(f"A radio may wait {wait:,.0f} s for the page, and pass a cell without it.")
    return found


def _plans(since: datetime, until: datetime | None) -> list[Plan]:
    plans = [in_force.plan_at(since)]
    while (coming := in_force.scheduled(since)) and (not until or coming.effective_at < until):
        since = coming.effective_at
        plans.append(in_force.plan_at(since))
    return [plan for plan in dict.fromkeys(plans) if plan]


def _losses(row: Schedule, plan: Plan) -> Iterator[str]:
    content, lost = in_force.content_of(plan), defaultdict(list)
    for key in content.cells if row.all_cells else row.cells:
        if (cell := content.cells.get(key)) and not cell.network:
            for identity in set(content.broadcasts.get(key, ())) - set(row.identities):
                lost[identity].append(cell.label)
    silent = not row.is_override or row.sends == Schedule.Sends.SILENCE
    effect = "cannot validate it, and may miss" if silent else "drop it, and miss"
    for identity, labels in sorted(lost.items()):
        yield (
            f"{'This' if row.is_override else 'Between the windows, this'} takes identity "
            f"{identity} of plan {plan.pk} away from {some_labels(labels)}. "
            f"Radios there {effect} that sector’s emergency calls."
        )
