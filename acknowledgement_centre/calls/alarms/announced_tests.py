"""Announces test calls. If it is unclear whether a call is a test, it counts as real."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.correlation.tolerances import SPREAD
from acknowledgement_centre.calls.models import Announcement, Call, Event
from acknowledgement_centre.calls.wording import NamedCall

LONGEST = timedelta(hours=24)
FURTHEST = timedelta(days=366)
MOST_AREAS = 200
LONGEST_REASON = 500
_SLOW_TYPING = timedelta(minutes=2)  # a start this little in the past means "now"


def announce(
    areas: Sequence[str], starts_at: datetime | None, ends_at: datetime, reason: str, actor: str
) -> Announcement:
    """Raises a `ValidationError` that is keyed by field."""
    now, faults = timezone.now(), {}
    if wrong := [area for area in areas if not re.fullmatch("[0-9]{5}", area)]:
        faults["areas"] = f"An area number has five digits; “{wrong[0][:20]}” is not one."
    elif not 0 < len(areas) <= MOST_AREAS:
        faults["areas"] = f"Name between 1 and {MOST_AREAS} areas."
    if starts_at and starts_at < now - _SLOW_TYPING:
        faults["starts_at"] = "A test cannot start in the past: that could hide a real call."
    starts_at = max(starts_at or now, now)
    if starts_at > now + FURTHEST:
        faults["starts_at"] = "A test can be announced at most a year ahead."
    elif ends_at <= starts_at:
        faults["ends_at"] = "The end must be in the future, and after the start."
    elif ends_at - starts_at > LONGEST:
        faults["ends_at"] = "A test lasts at most 24 hours."
    if faults:
        raise ValidationError(faults)
    return Announcement.objects.create(
        areas=sorted(set(areas)),
        starts_at=starts_at,
        ends_at=ends_at,
        reason=reason,
        announced_at=now,
        announced_by=actor,
    )


def cancel(announcement: Announcement, actor: str) -> None:
    """Ends the announcement. Later calls are real, and earlier ones stay tests."""
    now = timezone.now()
    still_open = Announcement.objects.filter(cancelled_at=None, withdrawn_at=None, ends_at__gt=now)
    still_open.filter(id=announcement.id).update(cancelled_at=now, cancelled_by=actor)
    announcement.refresh_from_db()


@transaction.atomic
def withdraw(announcement: Announcement, actor: str) -> None:
    """Makes all its calls count as real, for example when a real one fell into its window."""
    standing = Announcement.objects.filter(id=announcement.id, withdrawn_at=None)
    if standing.update(withdrawn_at=timezone.now(), withdrawn_by=actor):
        calls = Call.objects.filter(
            listed_at__range=(announcement.starts_at, announcement.ends_at),
            gc_ref__regex=f"^0*({'|'.join(a.lstrip('0') for a in announcement.areas)})...$",
        )
        events.record(Event.Kind.CALL, list(calls.values_list("id", flat=True)))
    announcement.refresh_from_db()


def state_of(announcement: Announcement) -> str:
    if announcement.withdrawn_at:
        return "withdrawn"
    if announcement.cancelled_at:
        return "cancelled"
    now = timezone.now()
    if now < announcement.starts_at:
        return "planned"
    return "running" if now < announcement.ends_at else "over"


def tests_among(calls: Sequence[NamedCall]) -> set[int]:
    if not calls:
        return set()
    starts = [named.call.started_at for named in calls]
    near = Announcement.objects.filter(
        withdrawn_at=None, ends_at__gt=min(starts), starts_at__lte=max(starts)
    )
    return {named.call.id for test in near for named in calls if _covers(test, named)}


def _covers(test: Announcement, named: NamedCall) -> bool:
    call = named.call
    if named.area_number not in test.areas or not call.times_trusted:
        return False
    # An estimate is late by the transit, and `listed_at` is never after the first message.
    earliest = call.listed_at - timedelta(seconds=0 if call.start_reported else SPREAD)
    until = test.cancelled_at or test.ends_at
    return earliest >= test.announced_at and test.starts_at <= call.started_at < until
