"""Which seals cover a report's messages."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable

from acknowledgement_centre.analysis.report import style
from acknowledgement_centre.analysis.report.style import para
from acknowledgement_centre.confirmations.models import Seal
from acknowledgement_centre.evidence.bundle import EvidenceError
from acknowledgement_centre.evidence.chain import head, keys, sealing


def section(message_ids: Sequence[int]) -> Iterator[Flowable]:
    """Lists the seals. If the chain is broken, the report is still made and says so."""
    if not message_ids:
        return
    yield para("Seal reference", style.HEADING)
    try:
        sealing.seal_pending(patience=2)
        seals = Seal.objects.filter(through__gte=max(message_ids)).defer("entries")
        row = seals.order_by("through").first()
        seal = head.signed(row).check(keys.trusted()) if row else None
    except EvidenceError as error:
        yield style.notice(f"No seal vouches for the messages of this report. {error}")
        return
    if seal is None:
        yield style.notice(
            "Some messages of this report are not sealed yet. Export it again later."
        )
        return
    yield para(
        f"This report draws on {len(message_ids):,} raw messages. The hash chain that ends in seal "
        f"{seal.number}, signed on {style.when(seal.time)}, covers them. The evidence bundle holds "
        "each with its proof; “ackcentre verify_bundle” checks it offline with the public key. "
        "Positions, registrations, plans and notes are not in the chain.",
        style.BODY,
    )
    rows = [["SHA-256 of the seal", seal.digest], ["Ed25519 public key", seal.key]]
    yield style.table([f"Seal {seal.number}", ""], rows, [1, 3])
