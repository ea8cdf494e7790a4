"""Whether a train or a radio was in the area during a call."""

from enum import StrEnum


class Presence(StrEnum):
    INSIDE = "inside"
    PERHAPS = "perhaps"  # it was in the area close to the time of the call
    OUTSIDE = "outside"
    UNKNOWN = "unknown"
