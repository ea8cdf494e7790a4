"""Verifies the time stamps in the database."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from django.db.models import Max

from acknowledgement_centre.evidence.models import TimeStamp
from acknowledgement_centre.evidence.timestamps import chains, delays, roots
from acknowledgement_centre.evidence.wire import timestamp
from acknowledgement_centre.evidence.wire.seal import EvidenceError


def verify(root_files: Sequence[Path] = (), each: bool = False) -> list[str]:
    """Returns what to tell the reader, or raises EvidenceError at the first bad token."""
    trusted = roots.read(root_files) or roots.configured()
    if not TimeStamp.objects.exists():
        return [delays.NONE]
    seals = [(chain, _dated(chain, trusted)) for chain in chains.SEALS]
    return delays.describe(seals, bool(trusted), each)


def _dated(chain: str, trusted: timestamp.Roots) -> Iterator[timestamp.Dated]:
    # In this order, because a seal is stored before its stamp.
    stamped = TimeStamp.objects.filter(chain=chain).aggregate(last=Max("seal"))["last"] or 0
    last = chains.statements(chain).aggregate(last=Max("number"))["last"] or 0
    if stamped > last:
        raise EvidenceError(f"Seal {stamped} of the {chain} has a time stamp, but is missing.")
    return timestamp.dated(chains.links(chain, 1, last), trusted, chain)
