"""The messages and their seals are in `confirmations.models`, where they were released."""

from acknowledgement_centre.evidence.models.records import (
    ArchiveLoad,
    JournalEntry,
    PositionHold,
    PositionList,
    PositionRemoval,
    RecordSeal,
)
from acknowledgement_centre.evidence.models.timestamps import Stamping, TimeStamp

__all__ = [
    "ArchiveLoad",
    "JournalEntry",
    "PositionHold",
    "PositionList",
    "PositionRemoval",
    "RecordSeal",
    "Stamping",
    "TimeStamp",
]
