"""Records the result of each attempt to send an update."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from sectors.node.models import Update
from sectors.node.models.registry import Transport
from sectors.node.outbox.claims import UNDER_WAY, WITHDRAWN_UNDER_WAY, Attempt, unlocked

State = Update.State

MAX_REASON = 200


@dataclass(frozen=True, slots=True)
class AttemptResult:
    state: str
    fault: str = ""


CONFIRMED = AttemptResult(State.CONFIRMED)


class NeverSent(Exception):
    pass


def awaited(fault: str) -> AttemptResult:
    """The update was handed over. It is sent again unless the radio's answer comes in time."""
    return AttemptResult(State.SENT, fault)


def missed(fault: str) -> AttemptResult:
    """The update was not delivered by this attempt."""
    return AttemptResult(State.QUEUED, fault)


def gateway_fault(reason: str) -> str:
    printable = "".join(each if each.isprintable() else " " for each in reason[:MAX_REASON])
    words = " ".join(printable.split()).rstrip(".")
    return f"The gateway could not deliver it{': ' if words else ''}{words}."


def record(finished: Iterable[tuple[Attempt, AttemptResult]]) -> None:
    """Stores results. If another sender has claimed an update since, only a confirmation counts."""
    alike: dict[tuple[AttemptResult, int, datetime], list[int]] = defaultdict(list)
    confirmed = []
    for attempt, outcome in finished:
        if outcome == CONFIRMED:
            confirmed.append(attempt.id)
            continue
        if attempt.last and outcome.state == State.QUEUED:
            outcome = AttemptResult(State.FAILED, outcome.fault)
        alike[outcome, attempt.number, attempt.retry_at].append(attempt.id)
    _confirm(confirmed)
    for (outcome, number, retry_at), ids in alike.items():
        goes_on = outcome.state in (State.QUEUED, State.SENT)
        _change(
            ids,
            UNDER_WAY & Q(attempts=number),
            state=outcome.state,
            fault=outcome.fault,
            due_at=retry_at if goes_on else None,
            settled_at=None if goes_on else timezone.now(),
        )
        # An update that was withdrawn while it was being sent is not tried again.
        undelivered = outcome.state in (State.QUEUED, State.FAILED)
        ending = State.FAILED if undelivered else State.UNCONFIRMED
        _change(ids, WITHDRAWN_UNDER_WAY & Q(attempts=number), state=ending, fault=outcome.fault)


@transaction.atomic
def report(update_id: int, confirmed: bool, reason: str = "") -> Update:
    """Stores a result that the gateway reports after it has answered the webhook."""
    update = Update.objects.select_for_update(no_key=True).get(id=update_id)
    if update.transport != Transport.HTTP or not update.attempts:
        raise NeverSent(f"Update {update_id} was never handed to a gateway.")
    if confirmed:
        _confirm([update_id])
    elif update.state in (State.SENT, State.UNCONFIRMED):
        Update.objects.filter(id=update_id).update(
            state=State.QUEUED if update.due_at else State.FAILED, fault=gateway_fault(reason)
        )
    update.refresh_from_db()
    return update


def _confirm(ids: list[int]) -> None:
    others = ~Q(state=State.CONFIRMED)
    _change(ids, others, state=State.CONFIRMED, fault="", due_at=None, settled_at=timezone.now())


def _change(ids: list[int], condition: Q, **values: Any) -> None:
    """Updates rows without waiting for one while holding another, to avoid deadlocks."""
    rows = Update.objects.filter(condition, id__in=ids)
    if not (matching := set(rows.values_list("id", flat=True))):
        return
    with transaction.atomic():
        free = set(unlocked(rows).values_list("id", flat=True))
        Update.objects.filter(id__in=free).update(**values)
    for locked in matching - free:
        rows.filter(id=locked).update(**values)
