"""A stopped simulator forgets its calls, so its switch would never report their end."""

from datetime import timedelta

from django.utils import timezone

from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.models import CallEvent
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.simulator.world import switch
from acknowledgement_centre.simulator.world.emergencies import LENGTH


def end_running_calls() -> None:
    """Before a new world starts. Each ends now, or when the longest simulated call would have."""
    now = timezone.now()
    starts = CallEvent.objects.filter(
        call__running=True, event="start", switch_call_id__startswith=switch.ID_PREFIX
    )
    ends = [
        switch.report(
            "end",
            start.call.gc_ref,
            min(now, start.at + timedelta(seconds=max(LENGTH))).timestamp(),
            switch_call_id=start.switch_call_id,
        )
        for start in starts.select_related("call")
    ]
    if ends:
        intake.store(call_events.arrivals_from(ends, "Simulated switch", now))
