"""Compares position reports with the stored ones, and finds the plan in force at their time."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from django.utils import timezone

from ac_core.db import rows, sql
from sectors.node.positions.places import Position
from sectors.node.positions.sector_lists import Resolved, resolve_all
from sectors.plan import in_force
from sectors.plan.models import Plan

PlanKey = tuple[int, str] | None

# Spelled exactly as in the index fix_by_subject, or PostgreSQL would not use that.
SUBJECT_SQL = """(CASE WHEN train_number <> '' THEN 'T' || train_number
    WHEN functional_number <> '' THEN 'F' || functional_number ELSE 'R' || msisdn END)"""
# OFFSET 0 keeps it one probe of the index for each report, whatever the statistics say.
_STORED = f"""
    SELECT asked.subject, fix.* FROM unnest(%s::text[], %s::timestamptz[]) AS asked(subject, at),
    LATERAL (
        SELECT at, msisdn, lac, ci, lat, lon, track, balise FROM node_fix
        WHERE {SUBJECT_SQL} = asked.subject COLLATE "C" AND at = asked.at OFFSET 0
    ) fix
"""
_CHANGES = """
    SELECT DISTINCT effective_at FROM plan_publication
    WHERE cancelled_at IS NULL AND effective_at > %s ORDER BY 1
"""


class Report(NamedTuple):
    msisdn: str  # empty if no radio held the number that the sender named
    at: datetime
    position: Position
    train_number: str = ""
    functional_number: str = ""


def are_new(reports: Sequence[Report]) -> list[bool]:
    """Returns for each report whether it is new.

    It is not if a stored fix or an earlier report has the same subject, time and place.
    """
    keys = [_key(report) for report in reports]
    if not (asked := {key[:2] for key in keys}):
        return []
    seen = set(sql.fetch(_STORED, [*map(rows.array, zip(*asked, strict=True))]))
    new = []
    for key in keys:
        new.append(key not in seen)
        seen.add(key)
    return new


def meanings(reports: Sequence[Report], today: Plan | None) -> tuple[list[Resolved], set[int]]:
    """Resolves each report in the plan of its time.

    Also returns the indexes not in today's plan.
    """
    current = (today.pk, today.digest) if today else None
    plans = dict(_plans(sorted({report.at for report in reports}), current))
    by_plan = defaultdict(list)
    for index, report in enumerate(reports):
        by_plan[plans[report.at]].append(index)
    found: dict[int, Resolved] = {}
    for key, indexes in by_plan.items():
        atlas = in_force.atlas_of(Plan(id=key[0], digest=key[1]) if key else None)
        resolved = resolve_all(atlas, [reports[index].position for index in indexes])
        found.update(zip(indexes, resolved, strict=True))
    outdated = found.keys() - by_plan[current]
    return [found[index] for index in range(len(reports))], outdated


def _key(report: Report) -> tuple[Any, ...]:
    place = report.position
    if report.train_number:
        subject = f"T{report.train_number}"
    else:
        subject = f"F{number}" if (number := report.functional_number) else f"R{report.msisdn}"
    where = (place.lac, place.ci, place.lat, place.lon, place.track, place.balise)
    return (subject, report.at, report.msisdn, *where)


def _plans(times: list[datetime], current: PlanKey) -> Iterator[tuple[datetime, PlanKey]]:
    """Yields the plan at each of the sorted times, with a few queries for each publication."""
    if not times:
        return
    changes = [change for (change,) in sql.fetch(_CHANGES, [times[0]])]
    if not bisect_right(changes, max(times[-1], timezone.now())):
        yield from ((at, current) for at in times)
        return
    cuts = sorted({0, len(times), *(bisect_left(times, change) for change in changes)})
    for start, end in pairwise(cuts):
        yield from _between_publications(times[start:end])


def _between_publications(times: list[datetime]) -> Iterator[tuple[datetime, PlanKey]]:
    """Bisects the times, because the first plan may be assumed to hold before its publication."""
    first, last = in_force.key_at(times[0]), in_force.key_at(times[-1])
    if first == last:
        yield from ((at, first) for at in times)
    else:
        yield from _between_publications(times[: len(times) // 2])
        yield from _between_publications(times[len(times) // 2 :])
