"""The alarms above the board. Those of `SOURCES` say what is wrong now, and clear by themselves."""

from collections.abc import Collection
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import mark_safe

from acknowledgement_centre.calls.board import alarm_notices
from acknowledgement_centre.calls.board.scope import EVERYTHING, Scope, hidden_areas
from acknowledgement_centre.health import heartbeat, position_feeds, problems, status
from acknowledgement_centre.health.readings import mirror, nodes, snapshot, unreadable
from numbering.naming import last_change
from sectors.broadcast.troubles import Trouble, troubles
from sectors.plan.models import Cell
from sectors.trains.feeds import liveness


def _confirmations_held_up() -> list[Trouble]:
    """Or the board would look calm while radios are turned away."""
    found, url = [], reverse("status")
    if heartbeat.ages().get("sip", 0) > heartbeat.STALE_AFTER or nodes.refusing():
        detail = "The centre has not been able to take them all. Radios try again a few times."
        found.append(Trouble("sip", "Confirmations may be missing", detail, url))
    if snapshot.interpreter_lag() > problems.INTERPRETER_LAG:
        detail = "Confirmations are stored, but new calls may take a while to show."
        found.append(Trouble("lag", "The board is behind", detail, url))
    return found


def _stopped_worker() -> list[Trouble]:
    """Warns when the worker has stopped.

    Cells would go on showing "confirmed" although changes of plan and schedule no longer reach
    them.
    """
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


def _feeds_down() -> list[Trouble]:
    """The text holds no age, so that the board does not announce it anew every second."""
    return [
        Trouble(
            f"feed-{count}", position_feeds.title(feed), position_feeds.EFFECT, reverse("status")
        )
        for count, feed in enumerate(liveness.health(), 1)
        if feed.is_down
    ]


def _unreadable_switches() -> list[Trouble]:
    return [
        Trouble(f"unreadable-{count}", misread.title, unreadable.EFFECT, reverse("status"))
        for count, misread in enumerate(unreadable.switches(), 1)
    ]


def _silent_mirror() -> list[Trouble]:
    found = mirror.counts()
    if not found or not (mirror.is_silent(found) or _has_stopped("hep")):
        return []
    detail = f"No signalling is coming from the switch. {mirror.EFFECT}"
    return [Trouble("mirror", "Running calls may not be shown", detail, reverse("status"))]


def _has_stopped(role: str) -> bool:
    return heartbeat.ages().get(role, float("inf")) > heartbeat.STALE_AFTER


# Each gives objects with `key`, `title`, `detail` and `url`, and is called once a second.
SOURCES = [
    _confirmations_held_up,
    _stopped_worker,
    troubles,
    _silent_mirror,
    _feeds_down,
    _unreadable_switches,
]


class Standing:
    """Caches the rendered alarms about calls until they change."""

    def __init__(self) -> None:
        self._state: Any = None
        self._about_calls: dict[Scope, str] = {}

    def render(self, scopes: Collection[Scope]) -> dict[Scope, str]:
        state = alarm_notices.fingerprint(), last_change(), set(scopes)
        if state != self._state:
            self._about_calls = alarm_notices.render(hidden_areas(scopes))
            self._state = state
        found = [alarm for source in SOURCES for alarm in source()]
        general = render_to_string("calls/alarms.html", {"alarms": found})
        return {scope: mark_safe(general + self._about_calls[scope]) for scope in scopes}


def rendered(scope: Scope = EVERYTHING) -> str:
    return Standing().render([scope])[scope]
