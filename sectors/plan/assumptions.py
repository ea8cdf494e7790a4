"""Lets a planner state that the first plan and areas already held before they were recorded.

A statement changes no record. It applies only to moments for which there is none.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Min
from django.dispatch import Signal
from django.utils import timezone

from numbering.history import Conflict
from numbering.models import Backdating, Change
from sectors.plan.drafting import review
from sectors.plan.models import Publication
from sectors.plan.publishing import in_words

SETTING_UP = timedelta(days=1)  # areas entered this soon after the first plan belong with it
_EARLIEST = datetime(1990, 1, 1, tzinfo=UTC)  # before GSM-R, so a slip in the year

# Sent inside the transaction of a statement, with the `since` and `until` of all that it affects.
assumption_changed = Signal()


class Assumption(NamedTuple):
    since: datetime
    until: datetime
    actor: str
    stated_at: datetime
    reason: str
    areas_entered_by: datetime

    @property
    def text(self) -> str:
        areas = "areas"
        if self.areas_entered_by > self.until + SETTING_UP:
            areas = f"the areas entered by {in_words(self.areas_entered_by)}"
        reason = " ".join(self.reason.split())
        return (
            f"The first plan and {areas} are assumed to have held since {in_words(self.since)}, "
            f"as {self.actor} stated on {in_words(self.stated_at)}: {reason}"
            f"{'' if reason.endswith(('.', '!', '?')) else '.'}"
        )


def standing() -> Assumption | None:
    """Returns the latest statement's assumption, or None if there is none or it was withdrawn."""
    return of(Backdating.objects.first())


def of(row: Backdating | None) -> Assumption | None:
    if row is None or row.since is None:
        return None
    return Assumption(row.since, row.until, row.actor, row.at, row.reason, row.areas_entered_by)


def assumption_at(moment: datetime) -> Assumption | None:
    """Returns the assumption for this moment, or None if a plan is recorded or none is assumed."""
    return assumptions_at([moment])[0]


def assumptions_at(moments: Sequence[datetime]) -> list[Assumption | None]:
    """`assumption_at` for each moment, in one query."""
    row = Backdating.objects.first()
    assumption = of(row)
    return [assumption if row and row.covers(moment) else None for moment in moments]


def areas_left_out(assumption: Assumption) -> int:
    """How many area numbers were first entered too late to be assumed."""
    numbers = Change.objects.filter(kind="area").values("key").annotate(entered=Min("at"))
    return numbers.filter(entered__gt=assumption.areas_entered_by).count()


def first_publication() -> Publication | None:
    """Returns the first publication that has taken effect. A scheduled one may yet be cancelled."""
    begun = Publication.objects.filter(cancelled_at=None, effective_at__lte=timezone.now())
    return begun.order_by("effective_at", "id").first()


@transaction.atomic
def state(
    actor: str, since: datetime | None, reason: str, areas_entered_by: datetime | None = None
) -> Backdating:
    """Supersedes every earlier statement. Without `since` it withdraws them.

    Raises `Conflict` or `ValidationError`.
    """
    if not (reason := review.clean_text(reason, "reason")):
        raise ValidationError({"reason": "Say how you know."})
    if (first := first_publication()) is None:
        raise Conflict("No plan is in force yet. Publish the first plan, then state since when.")
    # The row of the first publication never changes, so it serves as the lock on statements.
    Publication.objects.select_for_update(no_key=True).get(pk=first.pk)
    now, until, before = timezone.now(), first.effective_at, standing()
    if since is None and before is None:
        raise Conflict("Nothing is assumed, so there is nothing to withdraw.")
    if since and not _EARLIEST <= since < until:
        advice = f"Give a time after 1989 and before the first plan, of {in_words(until)}."
        raise ValidationError({"since": advice})
    if areas_entered_by and not until <= areas_entered_by <= now:
        advice = f"Give a time between the first plan, of {in_words(until)}, and now."
        raise ValidationError({"areas_entered_by": advice})
    row = Backdating.objects.create(
        at=now,
        actor=actor,
        reason=reason,
        since=since,
        until=until,
        areas_entered_by=areas_entered_by or min(now, until + SETTING_UP),
    )
    earliest = min(moment for moment in (since, before and before.since) if moment)
    assumption_changed.send(Backdating, since=earliest, until=until)
    return row
