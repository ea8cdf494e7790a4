"""The queue of calls to assess: those that changed, and those whose waiting time has run out."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction

from ac_core.db import sql
from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.models import AssessmentCursor, Call, Event, Review

_MOST_EVENTS = 50_000
_AT_ONCE = "ON CONFLICT (call_id) DO UPDATE SET due_at = NULL WHERE calls_review.due_at IS NOT NULL"


@transaction.atomic
def follow_events() -> int:
    """Queues the calls that others have changed, and says how many events that were."""
    last = _last_event()
    cursor, first_run = AssessmentCursor.objects.get_or_create(id=1, defaults={"number": last})
    if first_run:
        _queue_all()
    if cursor.number >= last:
        return 0
    span = {"after": cursor.number, "until": min(last, cursor.number + _MOST_EVENTS)}
    new = Event.objects.filter(number__gt=span["after"], number__lte=span["until"])
    if new.filter(kind=Event.Kind.REBUILT).exists():
        _queue_all()
    # OFFSET 0 keeps the subquery an index lookup, whatever the planner believes of the sizes.
    sql.execute(
        f"""
        INSERT INTO calls_review (call_id, listed_at, noticed_at)
        SELECT subject, coalesce(listed_at, at), at FROM (
            SELECT subject, min(at) AS at FROM calls_event
            WHERE number > %(after)s AND number <= %(until)s AND kind = 'call'
            AND NOT (number > %(own_after)s AND number <= %(own_until)s) GROUP BY subject
        ) changed LEFT JOIN LATERAL (
            SELECT listed_at FROM calls_call WHERE id = subject OFFSET 0
        ) c ON true {_AT_ONCE}
        """,
        span | {"own_after": cursor.own_after, "own_until": cursor.own_until},
    )
    AssessmentCursor.objects.update(number=span["until"])
    return span["until"] - span["after"]


def next_batch(size: int, now: datetime) -> list[Review]:
    """Returns the next calls to assess, newest first.

    Up to half of a batch goes to calls whose waiting time has run out, so that a flood of new calls
    cannot delay them.
    """
    due = list(Review.objects.filter(due_at__lte=now).order_by("due_at")[:size])
    room = size - min(len(due), size // 2)
    changed = list(Review.objects.filter(due_at=None).order_by("-listed_at")[:room])
    return changed + due[: size - len(changed)]


def finish(reviews: Sequence[Review], again: Mapping[int, datetime]) -> None:
    Review.objects.filter(call_id__in=[review.call_id for review in reviews]).delete()
    Review.objects.bulk_create(
        Review(review.call_id, review.listed_at, review.noticed_at, again[review.call_id])
        for review in reviews
        if review.call_id in again
    )


def tell_boards(calls: Sequence[int]) -> None:
    """Records events that `follow_events` will pass over. Call it last in a transaction."""
    if calls:
        events.record(Event.Kind.CALL, calls)
        last = _last_event()  # ours, since numbering stays locked until the commit
        AssessmentCursor.objects.update(own_after=last - len(calls), own_until=last)


def _last_event() -> int:
    return Event.objects.order_by("-number").values_list("number", flat=True).first() or 0


def _queue_all() -> None:
    sql.execute(
        f"""
        INSERT INTO calls_review (call_id, listed_at, noticed_at)
        SELECT coalesce(c.id, a.call_id), coalesce(c.listed_at, now()), now()
        FROM calls_call c FULL JOIN calls_assessment a ON a.call_id = c.id {_AT_ONCE}
        """
    )


def reassess(since: datetime, until: datetime, **signal: Any) -> None:
    """Queues the calls of a period again, because what is assumed about their plan and areas
    changed.

    As with imported confirmations, a call that is long over raises no alarm.
    """
    calls = Call.objects.filter(started_at__gte=since, started_at__lt=until).order_by("id")
    if affected := list(calls.values_list("id", flat=True)):
        events.record(Event.Kind.CALL, affected)
