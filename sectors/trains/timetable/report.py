"""What a plan spares on the timetable's day, for the page and the API."""

import re
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError

from sectors.plan import in_force
from sectors.plan.atlas import Atlas
from sectors.plan.drafting import draft
from sectors.plan.models import Plan
from sectors.trains.models import Timetable
from sectors.trains.timetable import runs
from sectors.trains.timetable.stopped import INTERVAL, Stopped, trains_stopped

DRAFT = "draft"


class Side(NamedTuple):
    name: str  # `draft`, or a plan's number
    stopped: Stopped


def report(timetable: Timetable, plan: str, against: str = "") -> dict[str, Any]:
    """Two plans are compared on the calls that both would carry. Raises `ValidationError`."""
    asked = {"plan": plan, "against": against}
    atlases = [(name, _atlas(name, field)) for field, name in asked.items() if name]
    moments = runs.moments(timetable.paths, [runs.Run(*run) for run in timetable.runs], INTERVAL)
    ours, *others = (Side(name, trains_stopped(atlas, moments)) for name, atlas in atlases)
    other = others[0] if others else None
    counted = ours.stopped.carried & (other.stopped.carried if other else True)

    def figures(calls: Any) -> dict[str, Any]:
        return {
            "calls": int(counted[calls].sum()),
            "without_erec": _mean(ours.stopped.plain[calls][counted[calls]]),
            "with_erec": _mean(ours.stopped.erec[calls][counted[calls]]),
            "against": _mean(other.stopped.erec[calls][counted[calls]]) if other else None,
        }

    plain, erec = ours.stopped.plain[counted].sum(), ours.stopped.erec[counted].sum()
    return {
        "day": timetable.day,
        "trains": timetable.trains,
        "minutes": len(counted),
        "minutes_off_track": int((~ours.stopped.on_track).sum()),
        "minutes_without_call": int((ours.stopped.on_track & ~ours.stopped.carried).sum()),
        **figures(slice(None)),
        "spared_percent": round(float(100 * (plain - erec) / plain), 1) if plain else None,
        "places": [{"line": line} | figures(calls) for line, calls in ours.stopped.pieces],
    }


def _mean(counts: Any) -> float | None:
    return round(float(counts.mean()), 3) if len(counts) else None


def _atlas(name: str, field: str) -> Atlas:
    if name == DRAFT:
        return Atlas(draft.snapshot(), settings.AC_BRAKING)
    if re.fullmatch("[0-9]{1,9}", name) and (plan := Plan.objects.filter(pk=name).only("digest")):
        return in_force.atlas_of(plan[0])
    raise ValidationError({field: "Give draft, or the number of a published plan."})
