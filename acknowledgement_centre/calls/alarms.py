"""The alarms above the board. Each source says what is wrong now, so an alarm clears by itself."""

from django.template.loader import render_to_string
from django.urls import reverse

from acknowledgement_centre.health import heartbeat, status
from sectors.broadcast.troubles import Trouble, troubles
from sectors.plan.models import Cell


def _stopped_worker() -> list[Trouble]:
    """Cells stay "confirmed" without a worker, however the plan and the schedules move on."""
    age = heartbeat.ages().get("worker")
    if age is not None and age <= status.ROLES["worker"]:
        return []
    if not Cell.objects.filter(network__ours=True).exclude(controller=None).exists():
        return []
    detail = (
        "No background worker is reporting, so new plans and schedules do not reach the cells."
        " Radios may keep old sectors."
    )
    url = reverse("broadcast:controllers")
    return [Trouble("worker", "Sector broadcast is not being updated", detail, url)]


# Each gives objects with `key`, `title`, `detail` and `url`, and is called once a second.
SOURCES = [_stopped_worker, troubles]


def rendered() -> str:
    alarms = [alarm for source in SOURCES for alarm in source()]
    return render_to_string("calls/alarms.html", {"alarms": alarms})
