from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.identity import calls_of
from acknowledgement_centre.calls.models import Alarm, Event


@transaction.atomic
def acknowledge(alarm_ids: Collection[int], actor: str) -> int:
    """Says how many alarms nobody had acknowledged yet. Of two desks, the first one counts."""
    waiting = Alarm.objects.filter(id__in=alarm_ids, acknowledged_at=None)
    anchors = dict(
        waiting.select_for_update(no_key=True).order_by("id").values_list("id", "anchor")
    )
    if anchors:
        taken = Alarm.objects.filter(id__in=anchors)
        taken.update(acknowledged_at=timezone.now(), acknowledged_by=actor)
        events.record(Event.Kind.CALL, sorted(set(calls_of(list(anchors.values())).values())))
    return len(anchors)
