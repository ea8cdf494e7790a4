"""Findings on a page: a few of each kind, or the pages of one kind."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse

from ac_core.pages import page_of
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


def map_url(sectors: Iterable[int] = (), cells: Iterable[int] = (), **query: Any) -> str:
    for name, ids in (("sectors", sectors), ("cells", cells)):
        query[name] = ",".join(map(str, [*ids][:_LINKED]))
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{reverse('plan:map')}?{urlencode(given, safe=',')}"


def _for_page(finding: Finding, query: dict[str, Any]) -> Finding:
    place = {name: finding[name] for name in ("sectors", "cells", "lat", "lon")}
    accepted = finding["reason"] and datetime.fromisoformat(finding["reason"]["at"])
    url = map_url(**place, finding=finding["key"], **query)
    return finding | {"url": url, "accepted_at": accepted}
