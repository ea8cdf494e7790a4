"""Which updates may be sent now.

An update that is SENT and has no `fault` is under way: a sender holds it until `due_at`. If it is
withdrawn meanwhile, it is UNCONFIRMED with no `fault` until that sender is done.
"""

import time
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Case, F, Max, Q, QuerySet, TextField, Value, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from sectors.node.models import NetworkSettings, Radio, Update

State = Update.State

GRACE = timedelta(seconds=5)  # for a sender to record what came of its attempt
UNDER_WAY = Q(state=State.SENT, fault="")
WITHDRAWN_UNDER_WAY = Q(state=State.UNCONFIRMED, fault="")
_LOOK_AGAIN = timedelta(seconds=0.1)
_LONGEST_LIFE = timedelta(hours=4)  # of an update; this only narrows searches, ids give the order


@dataclass(frozen=True, slots=True)
class Attempt:
    id: int
    msisdn: str
    imsi: str
    text: str
    transport: str
    number: int
    last: bool
    timeout: int
    retry_at: datetime
    start_by: float  # on the monotonic clock; any later, it could outlast its claim


def claim(transports: list[str], limit: int) -> list[Attempt]:
    """Claims the updates that are due, and ends those that are overtaken or out of attempts."""
    network = NetworkSettings.current()
    timeout = timedelta(seconds=network.timeout)
    now, start_by = timezone.now(), time.monotonic() + GRACE.total_seconds() - 1
    with transaction.atomic():
        waiting = Update.objects.filter(transport__in=transports, due_at__lte=now)
        due = list(unlocked(waiting).order_by("due_at", "id")[:limit])
        if not due:
            return []
        recent = Update.objects.filter(
            msisdn__in={update.msisdn for update in due},
            queued_at__gte=min(update.queued_at for update in due) - _LONGEST_LIFE,
        )
        newest = dict(recent.values_list("msisdn").annotate(Max("id")))
        spent = {u.id for u in due if u.attempts > network.retries or u.id < newest[u.msisdn]}
        _end(Update.objects.filter(id__in=spent), now)
        due = [update for update in due if update.id not in spent]
        busy = _end_older(due, now)
        withdrawn = recent.filter(WITHDRAWN_UNDER_WAY, settled_at__gt=now - timeout - GRACE)
        busy.update(withdrawn.values_list("msisdn", flat=True))
        held_up = [update.id for update in due if update.msisdn in busy]
        Update.objects.filter(id__in=held_up).update(due_at=now + _LOOK_AGAIN)
        due = [update for update in due if update.msisdn not in busy]
        retry_at = now + timeout
        Update.objects.filter(id__in=[update.id for update in due]).update(
            state=State.SENT,
            fault="",
            attempts=F("attempts") + 1,
            due_at=retry_at + GRACE,
            sent_at=Coalesce("sent_at", Value(now)),
        )
        radios = Radio.objects.filter(msisdn__in=[update.msisdn for update in due])
        imsis = dict(radios.values_list("msisdn", "imsi"))
    return [
        Attempt(
            id=update.id,
            msisdn=update.msisdn,
            imsi=imsis.get(update.msisdn, ""),
            text=update.text,
            transport=update.transport,
            number=update.attempts + 1,
            last=update.attempts == network.retries,
            timeout=network.timeout,
            retry_at=retry_at,
            start_by=start_by,
        )
        for update in due
    ]


def unlocked(updates: QuerySet[Update]) -> QuerySet[Update]:
    return updates.select_for_update(skip_locked=True, no_key=True)


def _end_older(due: list[Update], now: datetime) -> set[str]:
    """Ends older updates. Returns the radios that must wait, because one is still being sent."""
    ours = {update.msisdn: update.id for update in due}
    unsettled = Update.objects.filter(msisdn__in=ours, due_at__isnull=False)
    older = {
        pk: msisdn for pk, msisdn in unsettled.values_list("id", "msisdn") if pk < ours[msisdn]
    }
    idle = unsettled.filter(id__in=older).exclude(UNDER_WAY & Q(due_at__gt=now))
    ended = set(unlocked(idle).values_list("id", flat=True))
    _end(Update.objects.filter(id__in=ended), now)
    return {msisdn for pk, msisdn in older.items() if pk not in ended}


def _end(updates: QuerySet[Update], now: datetime) -> None:
    updates.update(
        state=Case(
            When(attempts=0, then=Value(State.SUPERSEDED)),
            When(state=State.SENT, then=Value(State.UNCONFIRMED)),
            default=Value(State.FAILED),
        ),
        fault=Case(
            When(UNDER_WAY, then=Value("The sender stopped before it had an answer.")),
            default=F("fault"),
            output_field=TextField(),
        ),
        due_at=None,
        settled_at=now,
    )
