"""The queue of alarms to send.

An entry is written with its alarm, and stays until a peer takes it.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone

from acknowledgement_centre.calls.models import Alarm, AlarmDelivery

if TYPE_CHECKING:
    from acknowledgement_centre.calls.alarms.facts import Finding

Channel = AlarmDelivery.Channel

_LEASE = timedelta(minutes=2)  # after which what a dead sender had claimed is sent again
_FIRST_PAUSE, _LONGEST_PAUSE = 5, 300  # seconds


def channels() -> list[str]:
    addresses = {
        Channel.WEBHOOK: settings.AC_ALARM_WEBHOOK_URL,
        Channel.EMAIL: settings.AC_ALARM_EMAIL_TO,
    }
    return [channel for channel, address in addresses.items() if address]


def queue(changes: Sequence[tuple[Alarm, "Finding"]], now: datetime) -> None:
    AlarmDelivery.objects.bulk_create(
        AlarmDelivery(alarm=alarm, channel=channel, payload=_payload(alarm, finding, now))
        for channel in channels()
        for alarm, finding in changes
    )


def unsent(channel: str) -> QuerySet[AlarmDelivery]:
    return AlarmDelivery.objects.filter(channel=channel, delivered_at=None)


@transaction.atomic
def claim(channel: str, most: int) -> list[AlarmDelivery]:
    """Claims deliveries that are due. The changes of one alarm are sent in order."""
    now = timezone.now()
    waiting = unsent(channel)
    earlier = waiting.filter(alarm=OuterRef("alarm"), id__lt=OuterRef("id"))
    due = waiting.filter(~Exists(earlier), due_at__lte=now).order_by("due_at", "id")
    claimed = list(due.select_for_update(skip_locked=True)[:most])
    waiting.filter(id__in=[delivery.id for delivery in claimed]).update(due_at=now + _LEASE)
    return claimed


def record(deliveries: Sequence[AlarmDelivery], faults: Sequence[str]) -> None:
    """Records the result of an attempt. An empty fault means that the peer took the delivery."""
    now = timezone.now()
    for delivery, fault in zip(deliveries, faults, strict=True):
        pause = min(_FIRST_PAUSE * 2 ** min(delivery.attempts, 10), _LONGEST_PAUSE)
        delivery.attempts += 1
        delivery.fault, delivery.due_at = fault, now + timedelta(seconds=pause)
        delivery.delivered_at = None if fault else now
    AlarmDelivery.objects.bulk_update(deliveries, ["attempts", "fault", "due_at", "delivered_at"])


def _payload(alarm: Alarm, finding: "Finding", now: datetime) -> dict[str, Any]:
    named = finding.named
    return {
        "id": f"msg_{uuid4().hex}",
        "type": "alarm.cleared" if alarm.cleared_at else "alarm.raised",
        "timestamp": now.isoformat(),
        "data": {
            "id": alarm.id,
            "kind": alarm.kind,
            "title": Alarm.Kind(alarm.kind).label,
            "text": alarm.text,
            "msisdn": alarm.msisdn,
            "train": alarm.train,
            "test": finding.assessment.test,
            "simulated": settings.AC_DEMO,
            "call": {
                "id": named.call.id,
                "gc_ref": named.call.gc_ref,
                "kind": named.kind,
                "area": named.area,
                "started_at": named.call.started_at.isoformat(),
                "url": settings.AC_PUBLIC_URL.rstrip("/") + reverse("call", args=[named.call.id]),
            },
        },
    }
