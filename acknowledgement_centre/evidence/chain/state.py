"""The chain at a glance. This looks at its end alone; `verification` walks all of it."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.utils import timezone

from acknowledgement_centre.confirmations.models import Message, Seal
from acknowledgement_centre.evidence.chain import head, keys, sealing, verification
from acknowledgement_centre.evidence.records import state as record_state
from acknowledgement_centre.evidence.wire.seal import EvidenceError, SignedSeal, Statement

_OVERDUE = timedelta(minutes=1)


@dataclass(frozen=True, slots=True)
class State:
    problem: str = ""
    seals: int = 0
    sealed: int = 0
    unsealed: int | None = None  # unknown if the last seal cannot be trusted
    sealed_at: datetime | None = None
    key: str = ""
    key_changes: list[Statement] = field(default_factory=list)
    removed: int = 0  # of those sealed: archived, and no longer in the database


def current() -> State:
    try:
        key, trusted = keys.public_half(keys.signing_key()), keys.trusted()
        last = head.checked(trusted)
        firsts = Seal.objects.filter(new_key=True).defer("entries").order_by("-number")[:20]
        changes = [head.signed(row).check(trusted) for row in firsts]
    except EvidenceError as error:
        return State(problem=str(error))
    waiting = Message.objects.filter(id__gt=last.through if last else 0)
    oldest = waiting.order_by("id").values_list("stored_at", flat=True).first()
    late = oldest and timezone.now() - oldest > _OVERDUE
    problem = "Sealing is behind. Is the worker stopped, or an import running?" if late else ""
    try:
        removal = verification.absent(trusted)
    except EvidenceError as error:  # sealing goes on regardless
        removal, problem = None, f"{error} {problem}".strip()
    return State(
        problem=problem or record_state.problem(),
        seals=last.number if last else 0,
        sealed=last.total if last else 0,
        removed=removal.total if removal else 0,
        unsealed=waiting.count(),
        sealed_at=last.time if last else None,
        key=key,
        key_changes=changes,
    )


def seal_to_export() -> SignedSeal:
    sealing.seal_pending(patience=2)
    if seal := head.latest():
        return seal
    raise EvidenceError("There is no seal yet. The first follows the first message.")
