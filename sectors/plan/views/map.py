"""The map page. What its address asks for is handed to the page's script as `link`."""

import re
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from numbering.access import PLAN, readers
from numbering.api.tracked import AN_ID
from sectors.plan import difference, in_force
from sectors.plan.content import Content
from sectors.plan.drafting import draft, review
from sectors.plan.drafting.drawing import MAX_BUFFER
from sectors.plan.files import exports
from sectors.plan.models import Cell, Plan, Sector, Track

_KINDS = ["cells", "tracks", "sectors", "balises"]


@readers
def map_page(request: HttpRequest) -> HttpResponse:
    query = request.GET
    plan = _plan(query.get("to") or query.get("plan"))
    link: dict[str, Any] = {
        "plan": plan.pk if plan else "draft",
        "editable": plan is None and request.user.has_perm(PLAN),
    }
    if "from" in query or "to" in query:
        link["difference"] = _difference(query.get("from", ""), plan)
    if key := query.get("finding"):
        link["finding"] = _finding(key, plan)
    drafted = any(model.objects.exists() for model in (Cell, Track, Sector))
    context = {
        "link": link,
        "plan": plan,
        "in_force": in_force.plan_at(),
        "empty": not (plan or drafted or "difference" in link),
        "kinds": exports.PLAN_KINDS if plan else _KINDS,
        "max_buffer": MAX_BUFFER,
    }
    return render(request, "plan/map.html", context)


def _plan(number: str | None) -> Plan | None:
    """Returns the plan that the address asks for, or None for the draft."""
    if not number or number == "draft":
        return None
    if not re.fullmatch(AN_ID, number):
        raise Http404
    return get_object_or_404(Plan, pk=number)


def _content(plan: Plan | None) -> Content:
    return in_force.content_of(plan) if plan else draft.snapshot()


def _finding(key: str, plan: Plan | None) -> review.Finding | None:
    latest = None if plan else review.latest()
    findings = plan.warnings if plan else latest.findings if latest else []
    return next((finding for finding in findings if finding["key"] == key), None)


def _difference(start: str, plan: Plan | None) -> dict[str, Any]:
    """An empty `start` is the time before the first plan."""
    found = difference.between(_content(_plan(start)) if start else Content(), _content(plan))
    return {
        "from": start,
        "added": [sector.id for sector in found.added],
        "removed": [sector.id for sector in found.removed],
        "changed": [[row.before.id, row.after.id, row.fields] for row in found.changed],
        "cells": [[row.cell.label, row.before, row.after] for row in found.cells],
    }
