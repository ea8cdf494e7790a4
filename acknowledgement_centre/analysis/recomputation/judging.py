"""Judges the calls of a bundle from its messages and proofs alone. It uses no database."""

from collections.abc import Iterable, Sequence

from acknowledgement_centre.analysis.recomputation.derivation import Row, derive
from acknowledgement_centre.analysis.recomputation.grounds import Grounds
from acknowledgement_centre.analysis.recomputation.proven_source import ProvenSource, Tables
from acknowledgement_centre.calls.models import Correction
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.calls.reconstruction.assembly import judge
from acknowledgement_centre.evidence.wire.proofs import Proven
from acknowledgement_centre.evidence.wire.seal import EvidenceError


def recompute(
    grounds: Grounds, messages: Iterable[Row], proven: Sequence[Proven]
) -> list[Reconstruction]:
    """`proven` holds the rows, and then the positions of each call."""
    if len(proven) != 1 + len(grounds.calls):
        raise EvidenceError("The bundle does not hold one proof of positions for each call.")
    tables, found = Tables(proven[0]), []
    with grounds.in_force():
        derived = derive(messages, tables.of(Correction), tables.holders_of, grounds.judged_at)
    for (key, subjects), located in zip(grounds.calls.items(), proven[1:], strict=True):
        if key not in derived.calls:
            raise EvidenceError(f"The sealed messages give no call {key}.")
        source = ProvenSource(key, derived, tables, located, set(subjects))
        found += judge([derived.calls[key]], source, grounds.judged_at)
    return found
