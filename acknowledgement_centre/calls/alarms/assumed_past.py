"""Has calls assessed again when what is assumed about their plan and areas changes."""

from datetime import datetime
from typing import Any

from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.models import Call, Event


def reassess(since: datetime, until: datetime, **signal: Any) -> None:
    """As with imported confirmations, a call that is long over raises no alarm."""
    calls = Call.objects.filter(started_at__gte=since, started_at__lt=until).order_by("id")
    if affected := list(calls.values_list("id", flat=True)):
        events.record(Event.Kind.CALL, affected)
