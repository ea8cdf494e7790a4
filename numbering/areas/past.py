"""Areas as they were. Each is given as `Directory.snapshot` wrote it, with its `id` added."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from ac_core.times import TimeField
from numbering import history
from numbering.models import Backdating, Change, Network

Snapshot = dict[str, Any]
_Log = list[list[Any]]  # for each change: its time, the id of the area, and the area after it


def area_at(area_id: int, moment: datetime) -> Snapshot | None:
    """Returns the area as it was, or None before it was entered and after it was deleted."""
    change = history.changes_of("area", area_id).filter(at__lte=moment).first()
    return change.after | {"id": area_id} if change and change.after else None


def areas_at(moment: datetime) -> QuerySet[Change]:
    """For each area that existed then, the change whose `after` describes it."""
    earlier = Change.objects.filter(kind="area", at__lte=moment)
    last = earlier.order_by("object_id", "-id").distinct("object_id").values("id")
    return Change.objects.filter(id__in=last, after__isnull=False)


def our_codes() -> set[str]:
    """Every MCC-MNC under which the history may name our network; the stand-in's is empty."""
    own = Network.objects.filter(ours=True).values_list("id", "mcc_mnc").first()
    if own is None:
        return {""}
    earlier = history.changes_of("network", own[0]).filter(before__isnull=False)
    return {"", own[1], *earlier.values_list("before__mcc_mnc", flat=True)}


def read_moment(text: str) -> datetime:
    """ISO 8601; without a zone, the centre's time. In a URL, the zone's plus becomes a space."""
    text = re.sub(r"(:[0-9]{2}(?:\.[0-9]+)?) ([0-9]{2}:?[0-9]{2})$", r"\1+\2", text.strip())
    advice = "Give a moment such as 2026-03-03T14:02:07+01:00."
    try:
        return TimeField().clean(text)
    except ValidationError:
        raise ValidationError(advice) from None


def our_areas_at(wanted: Sequence[tuple[str, datetime]]) -> list[Snapshot | None]:
    """For each number and moment, the area that had that number in our network.

    Before the first record of a number, it is the area that a `Backdating` assumes, if any.
    """
    logs: dict[str, _Log] = defaultdict(list)
    changes = Change.objects.filter(kind="area", key__in={number for number, _ in wanted})
    for number, *change in changes.order_by("id").values_list("key", "at", "object_id", "after"):
        logs[number].append(change)
    return areas_in(logs, wanted, our_codes(), cache(Backdating.objects.first))


def areas_in(
    logs: Mapping[str, _Log],
    wanted: Sequence[tuple[str, datetime]],
    own: set[str],
    statement: Callable[[], Backdating | None],
) -> list[Snapshot | None]:
    """`our_areas_at`, given the history of each number and `our_codes`. It reads no database."""
    found = []
    for number, moment in wanted:
        log = logs[number]
        entered = next((at for at, _, state in log if _is_ours(state, own)), None)
        if entered and moment < entered:
            stated = statement()
            if stated and stated.covers(moment) and entered <= stated.areas_entered_by:
                moment = max(entered, stated.until)
        states = {area_id: state for at, area_id, state in log if at <= moment}
        ours = (state | {"id": key} for key, state in states.items() if _is_ours(state, own))
        found.append(next(ours, None))
    return found


def _is_ours(state: Snapshot | None, own: set[str]) -> bool:
    return any(side["mcc_mnc"] in own for side in state["sides"]) if state else False
