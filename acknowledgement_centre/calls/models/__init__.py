from acknowledgement_centre.calls.models.alarms import (
    Alarm,
    AlarmDelivery,
    Announcement,
    Assessment,
    AssessmentCursor,
    Review,
)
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
from acknowledgement_centre.calls.models.desks import ControlArea, Desk, Note

__all__ = [
    "Alarm",
    "AlarmDelivery",
    "Announcement",
    "Assessment",
    "AssessmentCursor",
    "Attempt",
    "Call",
    "CallEvent",
    "CallQuerySet",
    "Confirmation",
    "ControlArea",
    "Correction",
    "Desk",
    "Doubt",
    "Event",
    "Note",
    "Review",
    "Unreadable",
]
