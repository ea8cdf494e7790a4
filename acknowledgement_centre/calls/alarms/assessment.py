"""Keeps assessments and alarms up to date. Safe to repeat, to miss, and to run twice at once."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import InterfaceError, OperationalError, connection, transaction
from django.utils import timezone

from ac_core.db import sql
from ac_core.db.locks import Lock
from acknowledgement_centre.calls.alarms import (
    late_positions,
    lifecycle,
    outbox,
    review_queue,
    rules,
)
from acknowledgement_centre.calls.alarms.facts import Finding, examine
from acknowledgement_centre.calls.models import Alarm, Assessment, Review

log = logging.getLogger(__name__)

BATCH = 40
BUDGET = 0.15  # seconds of one run, after which it starts no further batch
_STORM = 300  # new events in one run: the processor is needed for confirmations
_AFTER_FAILURE = timedelta(minutes=5)
_BRIEF = [f.name for f in Assessment._meta.concrete_fields if f.name not in ("call_id", "at")]

_failed_at: dict[int, float] = {}


def assess_due(now: datetime | None = None, budget: float = BUDGET) -> tuple[int, int]:
    """Says how many calls it assessed, and how many of them changed."""
    until, assessed, changed = time.monotonic() + budget, 0, 0
    with _alone() as alone:
        while alone:
            storm = review_queue.follow_events() > _STORM
            moment = now or timezone.now()
            late_positions.follow(moment)
            if not (batch := review_queue.next_batch(BATCH, moment)):
                break
            changed += _assess_sound(batch, moment)
            assessed += len(batch)
            if storm or time.monotonic() > until:
                break
    return assessed, changed


def unassessed() -> list[int]:
    """The calls on which this process has failed, until they have been tried again."""
    since = time.monotonic() - (_AFTER_FAILURE + timedelta(seconds=30)).total_seconds()
    return sorted(call for call, at in _failed_at.items() if at > since)


@contextmanager
def _alone() -> Iterator[bool]:
    locked = sql.fetch("SELECT pg_try_advisory_lock(%s)", [Lock.ASSESSMENT])[0][0]
    try:
        yield locked
    finally:
        if locked:
            sql.execute("SELECT pg_advisory_unlock(%s)", [Lock.ASSESSMENT])


def _assess_sound(batch: Sequence[Review], now: datetime) -> int:
    """Splits a batch that fails, so that one faulty call cannot block the alarms of the others."""
    try:
        return _assess(batch, now)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        if half := len(batch) // 2:
            return _assess_sound(batch[:half], now) + _assess_sound(batch[half:], now)
        log.exception("Call %s could not be assessed", batch[0].call_id)
        _failed_at[batch[0].call_id] = time.monotonic()
        Review.objects.filter(call_id=batch[0].call_id).update(due_at=now + _AFTER_FAILURE)
        return 0


def _assess(batch: Sequence[Review], now: datetime) -> int:
    noticed = {review.call_id: review.noticed_at for review in batch}
    with _one_snapshot():
        findings = examine(noticed, now)
        known, before = lifecycle.alarms_of(noticed), Assessment.objects.in_bulk(noticed)
    alarms: list[tuple[Alarm, Finding]] = []
    again, briefs = {}, []
    stood = {alarm.pk for of_call in known.values() for alarm in of_call if not alarm.cleared_at}
    for finding in findings:
        call = finding.facts.call
        grounds, old = rules.grounds(finding.facts, now), before.pop(call, None)
        # After an upgrade only the rules are new, which is no reason to bring back an old alarm.
        upgraded = old is not None and not old.summary
        settled = lifecycle.settle(
            known[call], grounds, noticed[call], now, revive_history=not upgraded
        )
        alarms += [(alarm, finding) for alarm in settled]
        if due := rules.next_look(finding.facts, now):
            again[call] = due
        if not old or any(getattr(old, f) != getattr(finding.assessment, f) for f in _BRIEF):
            briefs.append(finding.assessment)
    changed = {brief.call_id for brief in briefs} | {finding.facts.call for _, finding in alarms}
    with transaction.atomic():
        Assessment.objects.filter(call_id__in=before).delete()  # of calls that are gone
        Assessment.objects.bulk_create(
            briefs, update_conflicts=True, unique_fields=["call_id"], update_fields=["at", *_BRIEF]
        )
        lifecycle.save([alarm for alarm, _ in alarms])
        # A new wording alone is not sent out.
        outbox.queue([(a, f) for a, f in alarms if a.cleared_at or a.pk not in stood], now)
        review_queue.finish(batch, again)
        review_queue.tell_boards(sorted(changed))
    return len(changed)


@contextmanager
def _one_snapshot() -> Iterator[None]:
    """Reads from one snapshot.

    Otherwise a call that is merged into another between two queries would seem to have lost all its
    trains.
    """
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            sql.execute(
                "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;"
                " SET LOCAL jit = off; SET LOCAL enable_seqscan = off"
            )
        yield
