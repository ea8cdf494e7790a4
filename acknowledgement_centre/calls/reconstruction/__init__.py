"""Who was where during a call, and what each radio did. See docs/reconstruction.md."""

from acknowledgement_centre.calls.reconstruction.assembling import reconstruct
from acknowledgement_centre.calls.reconstruction.facts import Moment, Position
from acknowledgement_centre.calls.reconstruction.results import (
    Evidence,
    Presence,
    Reconstruction,
    Train,
    Verdict,
)

__all__ = [
    "Evidence",
    "Moment",
    "Position",
    "Presence",
    "Reconstruction",
    "Train",
    "Verdict",
    "reconstruct",
]
