"""Publishes the draft, cancels a schedule and rolls back. A lock admits one planner at a time."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone

from ac_core.db import locks
from ac_core.db.locks import Lock
from numbering.history import Conflict
from sectors.plan import approvals, in_force
from sectors.plan.content import Content
from sectors.plan.drafting import draft, review
from sectors.plan.drafting.review import Review
from sectors.plan.models import Plan, Publication

MAX_NOTICE = timedelta(days=731)  # further ahead is a slip in the year


class Blocked(Exception):
    """The check found errors or unexplained warnings. Nothing was published."""

    def __init__(self, found: Review) -> None:
        parts = [counted(len(found.errors), "error")] if found.errors else []
        if found.unexplained:
            parts.append(f"{counted(len(found.unexplained), 'warning')} without a reason")
        super().__init__(f"The draft has {' and '.join(parts)}. Nothing was published.")
        self.review = found


class Published(NamedTuple):
    publication: Publication
    review: Review
    changed: bool

    def __str__(self) -> str:
        plan, start = self.publication.plan, self.publication.effective_at
        state = f"scheduled for {in_words(start)}" if start > timezone.now() else "in force"
        if self.changed:
            return f"{plan} is {state}."
        return f"Nothing has changed: the draft is plan {plan.pk}, which is {state}."


class RolledBack(NamedTuple):
    publication: Publication
    cancelled: Publication | None

    def __str__(self) -> str:
        also = f" {self.cancelled.plan} is no longer scheduled." if self.cancelled else ""
        return f"{self.publication.plan} is in force again.{also}"


def publish(
    actor: str, *, at: datetime | None = None, note: str = "", reason: str = "", digest: str = ""
) -> Published:
    """Checks the draft and freezes that very content. `reason` is for the warnings that have none;
    `digest` is that of the draft that the planner saw.

    Raises `Blocked`, `Conflict` or `ValidationError`.
    """
    note, reason = review.clean_text(note, "note"), review.clean_text(reason, "reason")
    _start(at, timezone.now())
    seen, content = Publication.objects.first(), draft.snapshot()
    if not (content.cells or content.sectors or seen):
        raise Conflict("The draft is empty. Import cells and add sectors first.")
    found = review.check(actor, content)
    if digest and digest != found.digest:
        raise Conflict(f"{review.CHANGED} Nothing was published.")
    with transaction.atomic():
        now, current, pending = _take_turn()
        last = pending or current
        if last and last.plan.digest == found.digest and (not pending or at == last.effective_at):
            return Published(last, found, changed=False)
        if pending:
            raise Conflict(
                f"{pending.plan} is scheduled for {in_words(pending.effective_at)}. "
                "Cancel that first. Nothing was published."
            )
        if (newest := Publication.objects.first()) and newest != seen:
            raise Conflict(
                f"{newest.actor} put plan {newest.plan_id} in force while the draft was being "
                "checked. Nothing was published."
            )
        if found.errors or (found.unexplained and not reason):
            raise Blocked(found)
        if found.unexplained:
            review.record(reason, actor, [warning["key"] for warning in found.unexplained])
            found = review.with_reasons(found)
        if not (unapproved := awaits_approval(found.digest, actor)):
            plan = freeze(content, found, actor, note, now)
            now = max(now, timezone.now())  # storing takes a moment, and the past is not rewritten
            publication = Publication.objects.create(
                plan=plan,
                effective_at=_start(at, now),
                created_at=now,
                actor=actor,
                note=note,
                fallback=current,
            )
            _announce(publication)
            return Published(publication, found, changed=True)
    # Raised after the commit, so that the reason is kept for the second planner to read.
    raise Conflict(f"{unapproved} Nothing was published.")


def awaits_approval(digest: str, actor: str) -> str:
    """Why this planner must wait for another; empty if there is no need."""
    return approvals.lacking(digest, actor) if settings.AC_SECOND_PLANNER else ""


def roll_back(
    actor: str, *, to: int | None = None, leaving: int | None = None, note: str = ""
) -> RolledBack:
    """Puts the plan before this one in force again, or plan `to`. `leaving` is the plan that the
    planner believes to be in force. A schedule is cancelled: it would undo the rollback."""
    note, seen = review.clean_text(note, "note"), in_force.publication_at()
    with transaction.atomic():
        now, current, pending = _take_turn()
        if current is None:
            raise Conflict("No plan is in force, so there is nothing to roll back.")
        if current != seen or leaving not in (None, current.plan_id):
            raise Conflict(
                f"{current.plan} is in force now, by {current.actor} since "
                f"{in_words(current.effective_at)}. Nothing was rolled back."
            )
        target = _target(current, to, now)
        if pending:
            _cancel(pending, actor, now)
        publication = Publication.objects.create(
            plan=target.plan,
            effective_at=now,
            created_at=now,
            actor=actor,
            note=note,
            is_rollback=True,
            fallback_id=target.fallback_id,
        )
        _announce(publication)
    return RolledBack(publication, pending)


@transaction.atomic
def cancel(plan: Plan, actor: str) -> None:
    now, _, pending = _take_turn()
    if pending is None or pending.plan != plan:
        raise Conflict(f"{plan} is not scheduled. Nothing was cancelled.")
    _cancel(pending, actor, now)
    _announce(pending)


def freeze(content: Content, found: Review, actor: str, note: str, now: datetime) -> Plan:
    """Stores checked content as the next plan. Only a publication puts it in force."""
    last = Plan.objects.order_by("-id").first()
    return Plan.objects.create(
        id=last.pk + 1 if last else 1,
        created_at=now,
        actor=actor,
        note=note,
        digest=found.digest,
        sector_count=len(content.sectors),
        cell_count=len(content.cells),
        content=content.to_json(),
        outline=content.outline(),
        warnings=found.warnings,
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_words(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%-d %b %Y, %H:%M:%S %Z}"


def _take_turn() -> tuple[datetime, Publication | None, Publication | None]:
    """Takes the lock, and returns the time, the publication in force and the scheduled one."""
    locks.take(Lock.PUBLISHING)
    newest = Publication.objects.first()
    now = timezone.now()
    now = max(now, newest.created_at) if newest else now  # another node's clock may be ahead
    return now, in_force.publication_at(now), in_force.scheduled(now)


def _start(at: datetime | None, now: datetime) -> datetime:
    if at and at < now:
        raise ValidationError({"at": "This time is in the past. Leave it out to publish now."})
    if at and at > now + MAX_NOTICE:
        raise ValidationError({"at": "A plan is scheduled at most two years ahead."})
    return at or now


def _target(current: Publication, to: int | None, now: datetime) -> Publication:
    if to is None:
        if current.fallback is None:
            raise Conflict(f"There is no plan before plan {current.plan_id} to roll back to.")
        return current.fallback
    if to == current.plan_id:
        raise Conflict(f"{current.plan} is in force already.")
    target = Publication.objects.filter(plan=to, cancelled_at=None, effective_at__lte=now).first()
    if target is None:
        raise ValidationError({"to": f"Plan {to} has never been in force."})
    return target


def _cancel(pending: Publication, actor: str, now: datetime) -> None:
    pending.cancelled_at, pending.cancelled_by = now, actor
    try:
        pending.save(update_fields=["cancelled_at", "cancelled_by"])
    except IntegrityError as error:
        raise Conflict(f"{pending.plan} has just come into force. Nothing was changed.") from error


def _announce(publication: Publication) -> None:
    transaction.on_commit(
        lambda: in_force.plan_published.send_robust(Publication, publication=publication)
    )
