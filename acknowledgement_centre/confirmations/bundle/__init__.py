"""An evidence bundle: chosen messages with their proofs, which verify without the database."""

from acknowledgement_centre.confirmations.bundle.checking import verify
from acknowledgement_centre.confirmations.bundle.writing import write
from acknowledgement_centre.confirmations.wire.chain.seal import EvidenceError

__all__ = ["EvidenceError", "verify", "write"]
