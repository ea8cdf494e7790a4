"""Findings on a page: a few of each kind, or the pages of one kind."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from ac_core.pages import page_of
from numbering.areas.spec import AreaSpec
from numbering.whole_check import Entry
from sectors.plan import in_force
from sectors.plan.drafting import area_edits, draft, review, table_findings
from sectors.plan.drafting.review import Finding, grouped

_FEW = 5
_LINKED = 100  # ids of one kind in an address, which has a limit


def listed(request: HttpRequest, findings: list[Finding], **map_query: Any) -> dict[str, Any]:
    """The context of `plan/findings.html`."""
    groups = grouped(findings)
    chosen = [g for g in groups if f"{g.severity}:{g.code}" == request.GET.get("kind")]
    page = page_of(request, chosen[0].findings) if chosen else None
    shown = [
        (group, [_for_page(f, map_query) for f in page or group.findings[:_FEW]])
        for group in chosen or groups
    ]
    return {"groups": shown, "page": page}


def of_the_draft(**signal: Any) -> list[Entry]:
    """The check as it would be now, for the page of numbering, which lists its own findings."""
    content = draft.snapshot()
    found = review.findings_now(content) if content.cells or content.sectors else []
    entries = []
    for f in review.with_reasons(review.Review("", timezone.now(), "", found)).findings:
        if not f["code"].startswith("numbering-"):
            entry = Entry(f["code"], f["severity"], f["title"], f["message"], url=_url(f, {}))
            entries.append(entry._replace(accepted=f["reason"]["text"] if f["reason"] else ""))
    return entries


def of_an_area_edit(
    before: Sequence[AreaSpec], after: Sequence[AreaSpec], **signal: Any
) -> list[Entry]:
    plan = in_force.plan_at()
    broken = area_edits.broken_by(plan, before, after) if plan else []
    found = [*broken, *table_findings.unknown_cells(after)]
    return [Entry(f.code, f.severity, f.title, f.message) for f in found]


def map_url(sectors: Iterable[int] = (), cells: Iterable[int] = (), **query: Any) -> str:
    for name, ids in (("sectors", sectors), ("cells", cells)):
        query[name] = ",".join(map(str, [*ids][:_LINKED]))
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{reverse('plan:map')}?{urlencode(given, safe=',')}"


def _for_page(finding: Finding, query: dict[str, Any]) -> Finding:
    accepted = finding["reason"] and datetime.fromisoformat(finding["reason"]["at"])
    return finding | {"url": _url(finding, query), "accepted_at": accepted}


def _url(finding: Finding, query: dict[str, Any]) -> str:
    place = {name: finding[name] for name in ("sectors", "cells", "lat", "lon")}
    areas = finding.get("areas") if finding["lat"] is None else None  # older findings name none
    area = areas[0] if areas else None
    return map_url(**place, area=area, finding=finding["key"], **query)
