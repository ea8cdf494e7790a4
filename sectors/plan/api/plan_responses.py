"""Builds the API's answers about plans and their differences."""

from typing import Any

from sectors.plan import difference, in_force
from sectors.plan.api.plan_serializers import PlanSerializer
from sectors.plan.content import Content, PlannedSector
from sectors.plan.drafting import draft, review
from sectors.plan.models import Plan

Answer = dict[str, Any]


def of_plans(plans: list[Plan]) -> list[Answer]:
    current = in_force.publication_at()
    for plan in plans:
        vars(plan)["state"] = in_force.state_of(plan.publications.all(), current)
    return list(PlanSerializer(plans, many=True).data)


def of_plan(plan: Plan) -> Answer:
    return of_plans([plan])[0]


def of_draft(content: Content, *, whole: bool = False) -> Answer:
    digest, found = draft.digest_of(content), review.latest()
    answer: Answer = {
        "id": "draft",
        "state": review.state_of_draft(digest, found),
        "digest": digest,
        "created_at": None,
        "actor": "",
        "note": "",
        "sector_count": len(content.sectors),
        "cell_count": len(content.cells),
        "publications": [],
    }
    findings = found.findings if found and found.digest == digest else []
    return answer | details(content, findings) if whole else answer


def details(content: Content, findings: list[review.Finding]) -> Answer:
    return {
        "sectors": [_sector(content, sector) for sector in content.sectors.values()],
        "broadcasts": {content.cells[key].label: ids for key, ids in content.broadcasts.items()},
        "findings": findings,
    }


def of_difference(old: Content, new: Content) -> Answer:
    found = difference.between(old, new)
    changed = [
        _sector(new, row.after) | {"before": _sector(old, row.before), "changes": row.fields}
        for row in found.changed
    ]
    cells = [
        {"id": c.id, "cell": c.label, "name": c.name, "lat": c.lat, "lon": c.lon}
        | {"before": before, "after": after}
        for c, before, after in found.cells
    ]
    sectors = {
        "added": [_sector(new, sector) for sector in found.added],
        "removed": [_sector(old, sector) for sector in found.removed],
        "changed": changed,
    }
    return {"sectors": sectors, "cells": cells, "others": found.others}


def _sector(content: Content, sector: PlannedSector) -> Answer:
    labels = difference.labels_of(content, sector)
    return sector._asdict() | {"cells": labels, "cell_ids": sector.cells}
