"""Ends the calls that were running when the simulator last stopped, since it has forgotten them."""

from datetime import timedelta

from django.utils import timezone

from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.models import CallEvent
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.simulator.world import switch
from acknowledgement_centre.simulator.world.emergencies import LENGTH


def end_running_calls() -> None:
    """Call it before a new world starts.

    Each call ends now, or when the longest simulated call would have ended.
    """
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
