"""Works out which calls, confirmations and notes an incident file holds now."""

from collections.abc import Collection
from dataclasses import dataclass

from django.db.models import Q

from acknowledgement_centre.analysis.models import Incident, IncidentEntry
from acknowledgement_centre.calls import call_ids
from acknowledgement_centre.calls.models import Attempt, Call, Correction, Note


@dataclass(frozen=True, slots=True)
class Contents:
    calls: list[Call]  # oldest first
    lost: list[int]  # anchors that no call holds any more
    entries: list[IncidentEntry]
    corrections: list[Correction]  # into or out of its calls
    shift_notes: list[Note]  # what the control room wrote about them
    message_ids: list[int]  # of the calls, and of what was moved out of them


def filed_calls(incident: Incident) -> dict[int, int | None]:
    """For each anchor in the file, the call that it leads to today."""
    filings = _filings(incident)
    messages = [message for leads in filings.values() for message in leads]
    calls, moved = call_ids.calls_of(messages), _moved(messages)
    return {
        anchor: next((calls[m] for m in sorted(leads, key=moved.__contains__) if m in calls), None)
        for anchor, leads in filings.items()
    }


def gather(incident: Incident) -> Contents:
    filed = filed_calls(incident)
    ids = {call for call in filed.values() if call is not None}
    calls = Call.objects.filter(id__in=ids).select_related("initiator")
    anchors = [*call_ids.anchors_of(ids), *filed]
    touching = Q(message__in=anchors) | Q(left__in=anchors) | Q(target__in=anchors)
    corrected = Correction.objects.filter(touching).values_list("message", flat=True)
    moved = _attempts_with(list(corrected))
    lost = [anchor for anchor, call in filed.items() if call is None]
    return Contents(
        calls=list(calls.order_by("started_at", "id")),
        lost=lost,
        entries=list(incident.entries.all()),
        corrections=list(Correction.objects.filter(touching | Q(message__in=moved)).order_by("id")),
        shift_notes=list(Note.objects.filter(anchor__in=anchors).order_by("id")),
        message_ids=sorted({*anchors, *moved}),
    )


def _filings(incident: Incident) -> dict[int, list[int]]:
    """For each anchor in the file, the messages that lead to its call: itself, then witnesses."""
    filed = {}
    entries = incident.entries.filter(anchor__isnull=False)
    for kind, anchor, witnesses in entries.values_list("kind", "anchor", "witnesses"):
        assert anchor is not None
        if kind == IncidentEntry.Kind.ADDED:
            filed[anchor] = [anchor, *witnesses]
        else:
            del filed[anchor]
    return filed


def _moved(messages: Collection[int]) -> set[int]:
    """Returns those messages whose confirmation an analyst has moved to another call."""
    corrections = Correction.objects.filter(message__in=_attempts_with(messages)).order_by("id")
    targets = dict(corrections.values_list("message", "target"))
    return set(_attempts_with([message for message, target in targets.items() if target]))


def _attempts_with(messages: Collection[int]) -> list[int]:
    """Every attempt of the confirmations that these messages are attempts at."""
    confirmations = Attempt.objects.filter(message__in=messages).values("confirmation")
    attempts = Attempt.objects.filter(confirmation__in=confirmations)
    return list(attempts.values_list("message", flat=True))
