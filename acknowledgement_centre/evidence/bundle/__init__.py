"""An evidence bundle: chosen messages with their proofs, which verify without the database."""

from acknowledgement_centre.evidence.bundle.checking import verify
from acknowledgement_centre.evidence.bundle.writing import write
from acknowledgement_centre.evidence.wire.seal import EvidenceError

__all__ = ["EvidenceError", "verify", "write"]
