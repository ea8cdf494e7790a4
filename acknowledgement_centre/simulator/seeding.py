"""Gives a new demo its railway, with some weeks of history. Nothing else backdates a plan."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import shapely
from django.db import transaction
from django.utils import timezone

from ac_core.db.tracked import Tracked
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.railway import demo_layout
from acknowledgement_centre.simulator.railway.storing import ACTOR
from numbering import history
from numbering.differences import kind_of
from numbering.models import Area, Change, Crossing, Network
from sectors.plan import publishing
from sectors.plan.atlas import Atlas
from sectors.plan.content import Content, Geometry
from sectors.plan.drafting import review
from sectors.plan.models import Balise, Bsc, Cell, Plan, Publication, Reason, Sector, Track

_BUILT, _FIRST_PLAN, _SECOND_PLAN = (timedelta(days=days) for days in (42, 35, 9))
_RENUMBERED, _FORMER_IDENTITY = "Noorderwolde", 2
_NOTES = (
    "Simulated: eREC starts on the main, branch and freight lines.",
    f"Simulated: {demo_layout.YARD.name} takes in its last siding, "
    f"and {_RENUMBERED} is renumbered.",
)
_REASON = "Simulated: the last siding is closed for renewal, so no train can stand there."


@transaction.atomic
def seed() -> bool:
    """Seeds a demo database that nobody has planned in, and returns whether it did."""
    if not Purpose.objects.select_for_update().filter(demo=True).first():
        return False
    if any(model._default_manager.exists() for model in (Change, Cell, Track, Sector, Plan)):
        return False
    now = timezone.now()
    content = railway.install(railway.demo(), at=now - _BUILT)
    rows: list[Tracked] = [
        *Bsc.objects.all(),
        *Cell.objects.select_related("network", "controller"),
        *Track.objects.all(),
        *Balise.objects.select_related("track"),
        _crossing(),
    ]
    Change.objects.bulk_create(_entry(row, None, row.snapshot(), now - _BUILT) for row in rows)
    earlier = _log_sectors(content, now - _BUILT, now - _SECOND_PLAN)
    first = _publish(earlier, _NOTES[0], now - _FIRST_PLAN, None)
    _publish(content, _NOTES[1], now - _SECOND_PLAN, first)
    return True


def _crossing() -> Crossing:
    crossing = Crossing.objects.create(
        name="Grensmolen (simulated)",
        network_a=Network.own(),
        network_b=Network.objects.get(mcc_mnc=demo_layout.FOREIGN_NETWORK),
        line_speed=140,
        overlap_a=2000,
        overlap_b=2000,
    )
    crossing.areas.set(Area.objects.filter(number__startswith="9"))
    return crossing


def _entry(row: Tracked, before: object, after: object, at: datetime) -> Change:
    kind = kind_of(row)
    return history.entry(kind, row.pk, row.history_key, before, after, ACTOR, at)


def _log_sectors(content: Content, built: datetime, revised: datetime) -> Content:
    """Returns the railway as it was before its revision."""
    sectors, entries = dict(content.sectors), []
    formerly: dict[str, dict[str, Any]] = {
        _RENUMBERED: {"identity": _FORMER_IDENTITY},
        demo_layout.YARD.name: {"geometry": _without_last_siding(content)},
    }
    for row in Sector.objects.prefetch_related("cells"):
        state, former = row.snapshot(), formerly.get(row.name, {})
        sectors[row.pk] = sectors[row.pk]._replace(**former)
        entries.append(_entry(row, None, state | former, built))
        if former:
            entries.append(_entry(row, state | former, state, revised))
    Sector.objects.filter(name__in=formerly).update(version=2)
    Change.objects.bulk_create(sorted(entries, key=lambda entry: entry.at))
    return replace(content, sectors=sectors)


def _without_last_siding(content: Content) -> Geometry:
    atlas = Atlas(content)
    sidings = [key for key, track in content.tracks.items() if track.ref.startswith("YARD")]
    fan = shapely.union_all([atlas.tracks.shapes[key] for key in sidings[:-1]])
    yard = next(s.id for s in content.sectors.values() if s.name == demo_layout.YARD.name)
    throat = shapely.Point(atlas.tracks.shapes[sidings[0]].coords[0]).buffer(900, quad_segs=2)
    approach = atlas.drawn[yard].intersection(throat)
    return atlas.to_geojson(fan.convex_hull.buffer(50, quad_segs=2).union(approach))


def _publish(content: Content, note: str, at: datetime, last: Publication | None) -> Publication:
    """As `publishing.publish` would have done then."""
    found = review.check(ACTOR, content)
    if found.errors:
        raise publishing.Blocked(found)
    Reason.objects.bulk_create(
        Reason(key=warning["key"], text=_REASON, actor=ACTOR, at=at)
        for warning in found.unexplained
    )
    plan = publishing.freeze(content, review.with_reasons(found), ACTOR, note, at)
    return Publication.objects.create(
        plan=plan, effective_at=at, created_at=at, actor=ACTOR, note=note, fallback=last
    )
