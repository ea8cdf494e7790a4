"""Changes an incident file. Every change is an entry of its journal, which only grows."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.db import transaction

from acknowledgement_centre.analysis.incidents.contents import filed_calls
from acknowledgement_centre.analysis.models import Incident, IncidentEntry
from acknowledgement_centre.calls.models import Attempt, Call

MOST_CALLS = 100  # a report is made while its reader waits
_WITNESSES = 20
Kind = IncidentEntry.Kind


@transaction.atomic
def open_incident(title: str, summary: str, actor: str) -> Incident:
    incident = Incident.objects.create(title=title, summary=summary, opened_by=actor)
    _write(incident, Kind.OPENED, actor, _description(incident))
    return incident


def describe(incident: Incident, title: str, summary: str, actor: str) -> None:
    with _while_open(incident):
        if (title, summary) != (incident.title, incident.summary):
            incident.title, incident.summary = title, summary
            incident.save(update_fields=["title", "summary"])
            _write(incident, Kind.DESCRIBED, actor, _description(incident))


def add_call(incident: Incident, call_id: int, actor: str) -> None:
    """Does nothing if the call is in the file already."""
    with _while_open(incident):
        if not (call := Call.objects.once_known_as(call_id).first()):
            raise ValidationError(f"There is no call {call_id}.")
        present = set(filed_calls(incident).values())
        if call.id in present:
            return
        if len(present) >= MOST_CALLS:
            raise ValidationError(f"A file holds at most {MOST_CALLS} calls. Open another.")
        others = Attempt.objects.filter(confirmation__call=call.id).exclude(message=call.id)
        witnesses = list(others.order_by("message").values_list("message", flat=True)[:_WITNESSES])
        incident.entries.create(kind=Kind.ADDED, actor=actor, anchor=call.id, witnesses=witnesses)


def remove_call(incident: Incident, call_id: int, reason: str, actor: str) -> None:
    with _while_open(incident):
        filed = filed_calls(incident)
        anchors = [anchor for anchor, call in filed.items() if call == call_id]
        if not anchors and call_id in filed:
            anchors = [call_id]
        if not anchors:
            raise ValidationError(f"Call {call_id} is not in this file.")
        for anchor in anchors:
            _write(incident, Kind.REMOVED, actor, reason, anchor)


def add_note(incident: Incident, text: str, actor: str) -> None:
    with _while_open(incident):
        _write(incident, Kind.NOTE, actor, text)


@transaction.atomic
def set_status(incident: Incident, status: str, actor: str) -> None:
    _lock(incident)
    if incident.status != status:
        incident.status = status
        incident.save(update_fields=["status"])
        _write(incident, Kind.CLOSED if incident.closed else Kind.REOPENED, actor)


@contextmanager
def _while_open(incident: Incident) -> Iterator[None]:
    with transaction.atomic():
        _lock(incident)
        if incident.closed:
            raise ValidationError("This file is closed. Reopen it to change it.")
        yield


def _lock(incident: Incident) -> None:
    incident.refresh_from_db(from_queryset=Incident.objects.select_for_update())


def _description(incident: Incident) -> str:
    return f"{incident.title}\n{incident.summary}".strip()


def _write(
    incident: Incident, kind: str, actor: str, text: str = "", anchor: int | None = None
) -> None:
    incident.entries.create(kind=kind, actor=actor, text=text, anchor=anchor)
