"""Finds which plan is in force when. A scheduled plan takes effect at its time, with no task.

Before the first plan, `plan_at`, `key_at` and `next_change` follow what a planner has stated: see
`assumptions`. The other functions use only recorded publications.
"""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from threading import Lock

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.dispatch import Signal
from django.utils import timezone

from ac_core.db import sql
from sectors.plan.atlas import Atlas
from sectors.plan.braking import Braking
from sectors.plan.content import Content, Outline
from sectors.plan.models import Plan, Publication

# Sent with `publication`, after the commit of a publication, a rollback or a cancellation.
# Nothing is sent when a scheduled time comes: see `next_change`.
plan_published = Signal()

_STATEMENT = "(SELECT since, until FROM numbering_backdating ORDER BY id DESC LIMIT 1) latest"
# A moment that a statement covers is looked up as the moment at which the record begins.
_ON_RECORD = f"greatest(%s::timestamptz, (SELECT until FROM {_STATEMENT} WHERE since <= %s))"
_KEY_SQL = f"""
    SELECT plan.id, digest FROM plan_publication shown JOIN plan_plan plan ON plan.id = plan_id
    WHERE cancelled_at IS NULL AND effective_at <= {_ON_RECORD}
    ORDER BY effective_at DESC, shown.id DESC LIMIT 1
"""
_NEXT_SQL = f"""
    SELECT least(min(effective_at), (SELECT since FROM {_STATEMENT} WHERE since > %s))
    FROM plan_publication WHERE cancelled_at IS NULL AND effective_at > %s
"""


def publication_at(moment: datetime | None = None) -> Publication | None:
    begun = _standing().filter(effective_at__lte=moment or timezone.now())
    return begun.order_by("-effective_at", "-id").first()


def plan_at(moment: datetime | None = None) -> Plan | None:
    """Returns the plan in force, by default now. Before the first it is None, unless assumed."""
    if moment is None:
        return recorded_plan_at()
    begun = _standing().filter(effective_at__lte=RawSQL(_ON_RECORD, [moment, moment]))
    publication = begun.order_by("-effective_at", "-id").first()
    return publication.plan if publication else None


def recorded_plan_at(moment: datetime | None = None) -> Plan | None:
    """Returns the plan that this centre had in force, ignoring any assumption."""
    publication = publication_at(moment)
    return publication.plan if publication else None


def key_at(moment: datetime) -> tuple[int, str] | None:
    """The number and digest of `plan_at`, at a fraction of its cost."""
    return next(iter(sql.fetch(_KEY_SQL, [moment, moment])), None)


def scheduled(after: datetime | None = None) -> Publication | None:
    coming = _standing().filter(effective_at__gt=after or timezone.now())
    return coming.order_by("effective_at", "id").first()


def next_change(after: datetime | None = None) -> datetime | None:
    """When the plan in force next changes, as far as is known."""
    return sql.fetch(_NEXT_SQL, [after or timezone.now()] * 2)[0][0]


def state_of(publications: Iterable[Publication], current: Publication | None) -> str:
    """Returns a plan's state, given its publications and the publication now in force."""
    standing = [row for row in publications if row.cancelled_at is None]
    if current in standing:
        return "published"
    if any(current is None or row.effective_at > current.effective_at for row in standing):
        return "scheduled"
    return "superseded" if standing else "cancelled"


def content_of(plan: Plan | None) -> Content:
    """Returns a plan's content, which is empty for None. It is cached, so never change it."""
    if not plan:
        return Content()
    with _loading(plan.pk):
        return _content(plan.pk, plan.digest)


def outline_of(plan: Plan | None) -> Outline:
    stored = plan and Plan.objects.values_list("outline", flat=True).get(pk=plan.pk)
    return Outline(*stored) if stored else content_of(plan).outline()


def atlas_of(plan: Plan | None) -> Atlas:
    if not plan:
        return Atlas(Content())
    with _loading(plan.pk):
        return _atlas(plan.pk, plan.digest, settings.AC_BRAKING)


def _standing() -> QuerySet[Publication]:
    rows = Publication.objects.filter(cancelled_at=None).select_related("plan")
    return rows.defer("plan__content", "plan__outline", "plan__warnings")


@lru_cache(maxsize=16)
def _loading(number: int) -> Lock:
    """Requests that meet a new plan together would otherwise each load a copy."""
    return Lock()


# Each key includes the digest, because plan numbers are reused after a backup is restored.
# A national plan is large, so only two are kept: the one in force, and one of the past.
@lru_cache(maxsize=2)
def _content(number: int, digest: str) -> Content:
    return Content.from_json(Plan.objects.values_list("content", flat=True).get(pk=number))


@lru_cache(maxsize=2)
def _atlas(number: int, digest: str, braking: Braking) -> Atlas:
    return Atlas(_content(number, digest), braking)
