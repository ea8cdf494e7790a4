from acknowledgement_centre.calls.models.corrections import Correction
from acknowledgement_centre.calls.models.derived import (
    Attempt,
    Call,
    CallEvent,
    CallQuerySet,
    Confirmation,
    Doubt,
    Event,
    Unreadable,
)
from acknowledgement_centre.calls.models.watch import Alarm, Assessment, Note

__all__ = [
    "Alarm",
    "Assessment",
    "Attempt",
    "Call",
    "CallEvent",
    "CallQuerySet",
    "Confirmation",
    "Correction",
    "Doubt",
    "Event",
    "Note",
    "Unreadable",
]
