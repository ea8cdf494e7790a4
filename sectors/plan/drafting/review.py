"""Checks the draft, and keeps the reasons for which its warnings are accepted."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone

from numbering.areas import store
from numbering.history import Conflict
from sectors.plan import checks
from sectors.plan.checks.finding import in_order
from sectors.plan.content import Content
from sectors.plan.drafting import area_edits, draft, table_findings
from sectors.plan.models import DraftCheck, Reason

MAX_TEXT = 1000  # characters of a reason or a note
CHANGED = "The draft has changed since you checked it. Check it again."
_SEVERITIES = ("error", "warning", "note")

Finding = dict[str, Any]  # a `checks.Finding` as JSON, with its `reason`

_last: tuple[object, list[checks.Finding]] = (None, [])


@dataclass(frozen=True)
class Review:
    digest: str
    at: datetime
    actor: str
    findings: list[Finding]

    @cached_property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding["severity"] == "error"]

    @cached_property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding["severity"] == "warning"]

    @cached_property
    def unexplained(self) -> list[Finding]:
        return [warning for warning in self.warnings if not warning["reason"]]

    @property
    def publishable(self) -> bool:
        return not self.errors and not self.unexplained


class Group(NamedTuple):
    """The findings of one kind; those that need a planner come first."""

    severity: str
    code: str
    title: str
    findings: list[Finding]

    @property
    def unexplained(self) -> int:
        return sum(f["severity"] == "warning" and not f["reason"] for f in self.findings)


def grouped(findings: list[Finding]) -> list[Group]:
    groups: dict[tuple[str, str], Group] = {}
    for f in sorted(findings, key=lambda f: (_SEVERITIES.index(f["severity"]), bool(f["reason"]))):
        kind = f["severity"], f["code"]
        groups.setdefault(kind, Group(*kind, f["title"], [])).findings.append(f)
    return list(groups.values())


def check(actor: str, content: Content | None = None) -> Review:
    """`content` is a snapshot of the draft, for a caller that has one."""
    content = content or draft.snapshot()
    digest = draft.digest_of(content)
    findings = findings_now(content, digest)
    row = DraftCheck(1, digest, timezone.now(), actor, findings)
    DraftCheck.objects.bulk_create(
        [row],
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["digest", "at", "actor", "findings"],
    )
    return with_reasons(row)


def findings_now(content: Content, digest: str = "") -> list[Finding]:
    """The one check: of the draft's `content`, and of the tables beside it. It records nothing."""
    areas, findings = store.load(), _of_rules(content, digest or draft.digest_of(content))
    findings += [
        *table_findings.numbering(areas),
        *table_findings.unknown_cells(areas),
        *table_findings.without_bsc(content),
        *area_edits.clashes_in_force(areas, {finding.key for finding in findings}),
    ]
    return [_as_json(finding) for finding in in_order(findings)]


def _of_rules(content: Content, digest: str) -> list[checks.Finding]:
    """The rules read nothing but the content and the braking, so their last result is kept."""
    global _last
    key, (known, findings) = (digest, settings.AC_BRAKING), _last
    if key != known:
        findings = checks.check(content, settings.AC_BRAKING)
        _last = key, findings
    return list(findings)


def findings_of(content: Content) -> list[Finding]:
    """Checks a plan that is not the draft, and records nothing."""
    return [
        _as_json(finding) | {"reason": None}
        for finding in checks.check(content, settings.AC_BRAKING)
    ]


def latest() -> Review | None:
    """Returns the latest check. The draft may have changed since, so compare the digest."""
    row = DraftCheck.objects.first()
    return with_reasons(row) if row else None


def state_of_draft(digest: str, review: Review | None) -> str:
    return "checked" if review and review.digest == digest and not review.errors else "draft"


def explain(
    text: str, actor: str, *, keys: Collection[str] = (), code: str = "", digest: str = ""
) -> int:
    """Records one reason for the warnings with these keys.

    Without keys it is for all warnings that have no reason yet, or only for those with this code.
    `digest` is that of the check that the planner read.
    """
    review = latest() if digest else check(actor)
    if review is None or (digest and review.digest != digest):
        raise Conflict(f"{CHANGED} No reason was recorded.")
    if unknown := set(keys) - {warning["key"] for warning in review.warnings}:
        raise ValidationError({"keys": f"The draft has no warning “{min(unknown)[:80]}”."})
    if not keys:
        keys = [w["key"] for w in review.unexplained if code in ("", w["code"])]
    return record(text, actor, keys)


def record(text: str, actor: str, keys: Collection[str]) -> int:
    if not (text := clean_text(text, "reason")):
        raise ValidationError({"reason": "Say why this is acceptable."})
    now = timezone.now()
    rows = [Reason(key=key, text=text, actor=actor, at=now) for key in sorted(set(keys))]
    return len(Reason.objects.bulk_create(rows, batch_size=2000))


def clean_text(text: str, field: str) -> str:
    if len(text := text.strip()) > MAX_TEXT:
        raise ValidationError({field: f"A {field} has at most {MAX_TEXT:,} characters."})
    if "\0" in text or text.encode(errors="ignore").decode() != text:
        raise ValidationError({field: f"The {field} is not plain Unicode text."})
    return text


def with_reasons(found: DraftCheck | Review) -> Review:
    keys = {f["key"] for f in found.findings if f["severity"] == "warning"}
    rows = Reason.objects.filter(key__in=keys).order_by("id")
    reasons = {
        key: {"text": text, "actor": actor, "at": at.isoformat()}
        for key, text, actor, at in rows.values_list("key", "text", "actor", "at")
    }
    findings = [finding | {"reason": reasons.get(finding["key"])} for finding in found.findings]
    return Review(found.digest, found.at, found.actor, findings)


def _as_json(finding: checks.Finding) -> Finding:
    lat, lon = finding.place or (None, None)
    return {
        "key": finding.key,
        "code": finding.code,
        "severity": str(finding.severity),
        "title": finding.title,
        "message": finding.message,
        "sectors": list(finding.sectors),
        "cells": list(finding.cells),
        "tracks": list(finding.tracks),
        "areas": list(finding.areas),
        "lat": lat,
        "lon": lon,
        "geometry": finding.geometry,
    }
