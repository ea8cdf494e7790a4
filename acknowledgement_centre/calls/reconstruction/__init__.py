"""Who was where during a call, and what each radio did. See docs/reference/reconstruction.md."""

from acknowledgement_centre.calls.reconstruction.assembly import reconstruct
from acknowledgement_centre.calls.reconstruction.facts import Moment, Position
from acknowledgement_centre.calls.reconstruction.results import (
    Consist,
    Evidence,
    Presence,
    Reconstruction,
    Standing,
    Tally,
    Train,
    Verdict,
)

__all__ = [
    "Consist",
    "Evidence",
    "Moment",
    "Position",
    "Presence",
    "Reconstruction",
    "Standing",
    "Tally",
    "Train",
    "Verdict",
    "reconstruct",
]
