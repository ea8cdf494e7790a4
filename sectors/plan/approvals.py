"""A second planner's approval of the draft, which `AC_SECOND_PLANNER` makes a must for publishing.

An approval holds for one content and for the next plan only. A rollback needs none.
"""

import re

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone

from ac_core.db import locks
from ac_core.db.locks import Lock
from numbering.history import Conflict
from numbering.models import Change
from sectors.plan.drafting import review
from sectors.plan.models import Approval, Plan

_PARTS = ("cell", "track", "balise", "sector", "area")  # the kinds of change that a plan holds
_MEANS = re.compile(r" \((token|command line)\)$")


def approve(actor: str, digest: str) -> Approval:
    """`digest` is that of the draft that the planner read. Raises `Conflict`."""
    found = review.check(actor)
    if digest != found.digest:
        raise Conflict(f"{review.CHANGED} Nothing was approved.")
    if not found.publishable:
        raise Conflict("The draft has an error or an unexplained warning. Nothing was approved.")
    with transaction.atomic():
        locks.take(Lock.PUBLISHING)
        if same_person(actor, last_editor()):
            raise Conflict("You made the last change, so another planner must approve.")
        approval, _ = Approval.objects.get_or_create(
            plan_number=_next_number(), digest=digest, actor=actor, defaults={"at": timezone.now()}
        )
    return approval


def of_draft(digest: str) -> QuerySet[Approval]:
    return Approval.objects.filter(plan_number=_next_number(), digest=digest)


def of_plan(plan: Plan) -> QuerySet[Approval]:
    return Approval.objects.filter(plan_number=plan.pk, digest=plan.digest)


def lacking(digest: str, publisher: str) -> str:
    """Why this person cannot publish this content yet; empty if another has approved it."""
    approvers = [approval.actor for approval in of_draft(digest)]
    if not approvers:
        return "A second planner must approve this draft first, under Sectors → Draft."
    if all(same_person(approver, publisher) for approver in approvers):
        return "You approved this draft, so another planner must publish it."
    return ""


def last_editor() -> str:
    changes = Change.objects.filter(kind__in=_PARTS).order_by("-id")
    return changes.values_list("actor", flat=True).first() or ""


def same_person(one: str, other: str) -> bool:
    """A login, a token and an account on the server are one person if they have one name."""
    return _MEANS.sub("", one).casefold() == _MEANS.sub("", other).casefold()


def _next_number() -> int:
    return (Plan.objects.aggregate(last=Max("id"))["last"] or 0) + 1
