from acknowledgement_centre.calls.models.alarming import (
    AlarmDelivery,
    Announcement,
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
from acknowledgement_centre.calls.models.desks import ControlArea, Desk
from acknowledgement_centre.calls.models.watch import Alarm, Assessment, Note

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
