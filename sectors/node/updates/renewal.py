"""Queues the updates that a new plan or a timer causes, rather than a position report.

Each function may safely be skipped, repeated, or run twice at once.
"""

from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from sectors.node.models import Radio, Subscription, Update
from sectors.node.positions import radios
from sectors.node.positions.sector_lists import NULL_LIST, resolve_all
from sectors.node.updates import indications
from sectors.node.updates.indications import Basis

RENEW_AT = 0.8  # of Tsi
AGAIN_AFTER = timedelta(minutes=5)  # an update that failed
_AT_ONCE = 250  # radios, whose reports wait meanwhile


def follow_plan() -> int:
    """Resolves the sectors again for each radio last resolved with another plan or other settings.

    Returns how many updates it queued.
    """
    behind = _users().exclude(basis=Basis.now().digest)
    queued = 0
    for keys in _batches(behind):
        with transaction.atomic():
            rows = list(Radio.objects.filter(pk__in=keys).select_for_update(skip_locked=True))
            basis, now = Basis.now(), timezone.now()
            rows = [radio for radio in rows if radio.basis != basis.digest]
            meanings = resolve_all(basis.atlas, [radios.position_of(radio) for radio in rows])
            fixes = []
            for radio, resolved in zip(rows, meanings, strict=True):
                if resolved != radios.resolved_of(
                    radio
                ):  # a fix is resolved in the plan of its time
                    fixes += radios.unkept(radio)
                radios.assign(radio, resolved)
                radio.basis = basis.digest
            if not basis.settings.by_ussd:
                indications.withdraw(radio.msisdn for radio in rows)
                for radio in rows:
                    radio.last_update = None
            updates = indications.changes(rows, Update.Reason.PLAN, basis, now)
            indications.queue(updates)
            radios.save(rows, fixes)
        queued += len(updates)
    return queued


def renew() -> int:
    """Sends again each list that is about to expire or never arrived. Returns how many."""
    basis, now = Basis.now(), timezone.now()
    if not basis.settings.by_ussd:
        return 0
    due = Q(last_update__state=Update.State.FAILED, last_update__settled_at__lte=now - AGAIN_AFTER)
    if tsi := basis.settings.tsi:
        ageing = Q(last_update__queued_at__lte=now - timedelta(seconds=tsi * RENEW_AT))
        due |= ageing & ~Q(last_update__sectors=NULL_LIST)
    wanting = _users().filter(
        due,
        basis=basis.digest,
        located_at__gte=now - indications.TRUSTED_FOR,
        last_update__due_at=None,
    )
    queued = 0
    for keys in _batches(wanting):
        with transaction.atomic():
            free = Radio.objects.filter(pk__in=keys).select_for_update(skip_locked=True)
            rows = list(wanting.filter(pk__in=list(free.values_list("pk", flat=True))))
            reason = Update.Reason.REFRESH
            indications.queue(
                [(row, indications.update_for(row, reason, basis, now)) for row in rows]
            )
            radios.save(rows)
        queued += len(rows)
    return queued


def _users() -> QuerySet[Radio]:
    return Radio.objects.filter(msisdn__in=Subscription.objects.at(timezone.now()).values("msisdn"))


def _batches(rows: QuerySet[Radio]) -> Iterator[list[str]]:
    keys = list(rows.values_list("msisdn", flat=True))
    for start in range(0, len(keys), _AT_ONCE):
        yield keys[start : start + _AT_ONCE]
