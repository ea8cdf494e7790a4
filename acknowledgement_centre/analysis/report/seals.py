"""Which seals cover a report's messages, and the other records that it rests on."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable

from acknowledgement_centre.analysis.report import style, upgrade
from acknowledgement_centre.analysis.report.style import para
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.confirmations.models import Seal
from acknowledgement_centre.evidence.chain import head, keys, sealing
from acknowledgement_centre.evidence.records import head as record_head
from acknowledgement_centre.evidence.records import sealing as record_sealing
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement
from acknowledgement_centre.evidence.wire.seal import EvidenceError, Statement

_AGAIN = "of this report are not sealed yet. Export it again later."


def section(message_ids: Sequence[int], calls: Sequence[Reconstruction] = ()) -> Iterator[Flowable]:
    """Lists the seals. If a chain is broken, the report is still made and says so."""
    if not message_ids:
        return
    yield para("Seal reference", style.HEADING)
    yield para(
        f"This report draws on {len(message_ids):,} raw messages, which one chain of seals covers. "
        "A second chain covers the other records: positions, registrations, plans, alarms and "
        "notes. The evidence bundle holds the proofs, and “ackcentre verify_bundle” checks it "
        "offline with the public key. A seal’s time is by the centre’s own clock.",
        style.BODY,
    )
    yield from _messages(max(message_ids))
    yield from _records(calls)


def _messages(last: int) -> Iterator[Flowable]:
    try:
        sealing.seal_pending(patience=2)
        row = Seal.objects.filter(through__gte=last).defer("entries").order_by("through").first()
        seal = head.signed(row).check(keys.trusted()) if row else None
    except EvidenceError as error:
        yield style.notice(f"No seal vouches for the messages of this report. {error}")
        return
    yield _table("messages", seal) if seal else style.notice(f"Some messages {_AGAIN}")


def _records(calls: Sequence[Reconstruction]) -> Iterator[Flowable]:
    try:
        complete = record_sealing.seal_pending(patience=2)
        seal, late = record_head.checked(keys.trusted()), upgrade.sealed_late(calls)
    except EvidenceError as error:
        yield style.notice(f"No seal vouches for the other records of this report. {error}")
        return
    if seal.number:
        yield _table("records", seal)
    if not (complete and seal.number):
        yield style.notice(f"Perhaps some records {_AGAIN}")
    if late:
        times = [at for at in late.values() if at]
        since = f", on {style.when(max(times))}" if len(times) == len(late) else ""
        yield style.notice(
            f"Some records behind this report were sealed only from the centre’s upgrade{since}: "
            f"{', '.join(late)}. A change that was made to them before then would not show."
        )


def _table(chain: str, seal: Statement | RecordStatement) -> Flowable:
    header = [f"The chain of {chain}", f"Up to seal {seal.number}, of {style.when(seal.time)}"]
    rows = [["SHA-256 of the seal", seal.digest], ["Ed25519 public key", seal.key]]
    return style.table(header, rows, [1, 3])
