"""Areas as they were. Each is given as `Directory.snapshot` wrote it, with its `id` added."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from numbering import history
from numbering.models import Change, Network

Snapshot = dict[str, Any]


def area_at(area_id: int, moment: datetime) -> Snapshot | None:
    """None before it was entered, and after it was deleted."""
    change = history.changes_of("area", area_id).filter(at__lte=moment).first()
    return change.after | {"id": area_id} if change and change.after else None


def our_areas_at(wanted: Sequence[tuple[str, datetime]]) -> list[Snapshot | None]:
    """For each number and moment, the area that had that number in our network."""
    logs: dict[str, list[list[Any]]] = defaultdict(list)
    changes = Change.objects.filter(kind="area", key__in={number for number, _ in wanted})
    for number, *change in changes.order_by("id").values_list("key", "at", "object_id", "after"):
        logs[number].append(change)
    own = Network.objects.filter(ours=True).values_list("mcc_mnc", flat=True).first()
    found = []
    for number, moment in wanted:
        states = {area_id: state for at, area_id, state in logs[number] if at <= moment}
        ours = (
            state | {"id": area_id}
            for area_id, state in states.items()
            if state and any(side["mcc_mnc"] in ("", own) for side in state["sides"])
        )
        found.append(next(ours, None))
    return found
