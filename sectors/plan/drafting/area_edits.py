"""What areas break in the plan in force. They act at once, without being published."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from django.conf import settings

from numbering.areas import store
from numbering.areas.spec import AreaSpec
from numbering.models import Area, Network, Side
from sectors.plan import in_force
from sectors.plan.braking import Braking
from sectors.plan.checks import edits, identities
from sectors.plan.checks.finding import Finding, found
from sectors.plan.checks.survey import Survey
from sectors.plan.content import CallArea
from sectors.plan.drafting.draft import call_area
from sectors.plan.models import Plan

_FEW = 200  # cells; for more it is quicker to read every area than to search

_Labels = dict[tuple[int, str], int]


def broken_by(plan: Plan, before: Sequence[AreaSpec], after: Sequence[AreaSpec]) -> list[Finding]:
    """The findings that are new with the areas `after`, or that these have a part in."""
    survey, labels = _ground(plan)
    edited = [*before, *after]
    cells = {cell for area in edited for side in area.sides for cell in side.cells}
    near = Area.objects.exclude(id__in=[area.id for area in edited if area.id])
    if len(cells) <= _FEW:
        near = near.filter(id__in=Side.objects.filter(cells__overlap=list(cells)).values("area"))
    others, old, new = (_planned(areas, labels) for areas in (store.load(near), before, after))
    return [_in(plan, finding) for finding in edits.of_areas(survey, others, old, new)]


def clashes_in_force(areas: Sequence[AreaSpec], known: set[str]) -> Iterator[Finding]:
    """The clashes that today's areas make in the plan in force, but for those with these keys."""
    if plan := in_force.plan_at():
        ground, labels = _ground(plan)
        content = replace(ground.content, areas=_planned(areas, labels))
        for clash in identities.area_clashes(Survey(content, atlas=ground.atlas)):
            if clash.key not in known:
                yield found(
                    "clash-in-force",
                    f"Publish the draft, which ends this clash. {_in(plan, clash).message}",
                    clash.key,
                    areas=clash.areas,
                    place=clash.place,
                )


def _in(plan: Plan, finding: Finding) -> Finding:
    return replace(finding, message=f"In plan {plan.pk}, which is in force: {finding.message}")


def _planned(areas: Sequence[AreaSpec], labels: _Labels) -> dict[int, CallArea]:
    """An area that is not stored yet gets a negative id."""
    numbered = (area if area.id else replace(area, id=-n) for n, area in enumerate(areas, 1))
    return {area.id or 0: call_area(area, labels) for area in numbered}


def _ground(plan: Plan) -> tuple[Survey, _Labels]:
    networks = tuple(("" if n.ours else n.mcc_mnc, n.pk) for n in Network.objects.order_by("id"))
    return _surveyed(plan, plan.digest, settings.AC_BRAKING, networks)


@lru_cache(maxsize=1)
def _surveyed(
    plan: Plan, digest: str, braking: Braking, networks: tuple[tuple[str, int], ...]
) -> tuple[Survey, _Labels]:
    atlas, ids = in_force.atlas_of(plan), dict(networks)
    cells = (cell for cell in atlas.content.cells.values() if cell.network in ids)
    labels = {(ids[cell.network], f"{cell.lac}-{cell.ci}"): cell.id for cell in cells}
    return Survey(atlas.content, braking, atlas), labels
