"""The ground of a call: its area and the plan, as they were when it started."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import shapely
from shapely.geometry.base import BaseGeometry

from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction.whereabouts import EDGE
from numbering.areas.past import Snapshot, our_areas_at, our_codes
from sectors.plan import in_force
from sectors.plan.content import Content
from sectors.plan.models import Plan
from sectors.trains.motion import Ground, Zone


@dataclass(frozen=True, eq=False)
class Scene:
    """Nothing of the plan is loaded until it is asked for."""

    area: Snapshot | None
    plan: Plan | None

    @cached_property
    def content(self) -> Content:
        return in_force.content_of(self.plan)

    @cached_property
    def ground(self) -> Ground:
        return _ground(self.plan, self.plan.digest if self.plan else "")

    def our_codes(self) -> set[str]:
        return our_codes()

    @cached_property
    def labels(self) -> frozenset[str]:
        """Of the area's cells, as a plan writes them."""
        sides = self.area["sides"] if self.area else []
        ours = self.our_codes() if len(sides) > 1 else {side["mcc_mnc"] for side in sides}
        return frozenset(
            cell if side["mcc_mnc"] in ours else f"{side['mcc_mnc']}-{cell}"
            for side in sides
            for cell in side["cells"]
        )

    @property
    def shared(self) -> bool:
        return self.area is not None and len(self.area["sides"]) > 1

    @cached_property
    def cells(self) -> list[int]:
        """Those of the area's cells that the plan has."""
        known = _by_label(self.content)
        return sorted(known[label] for label in self.labels if label in known)

    @cached_property
    def coverage(self) -> BaseGeometry:
        shapes = self.ground.atlas.cells.shapes
        return shapely.GeometryCollection([shapes[key] for key in self.cells if key in shapes])

    @cached_property
    def edge(self) -> list[int]:
        """The cells around the area."""
        if self.coverage.is_empty:
            return []
        near = self.ground.atlas.cells.near(self.coverage, EDGE)
        return sorted(set(near) - set(self.cells))

    @cached_property
    def zone(self) -> Zone:
        return _zone(self.ground, self.labels, tuple(self.cells))

    @cached_property
    def sector_zones(self) -> dict[int, Zone]:
        """By identity, of the sectors in and around the area."""
        return _sector_zones(self.zone)

    def distance(self, lat: float, lon: float) -> float | None:
        """Metres from the area's coverage. None unless every one of its cells is placed."""
        if not self.labels or shapely.get_num_geometries(self.coverage) < len(self.labels):
            return None
        return float(self.coverage.distance(self.ground.atlas.point(lat, lon)))


def scenes_of(calls: Sequence[Call]) -> list[Scene]:
    """Calls with the same area and plan share a scene, and what it has worked out."""
    areas = our_areas_at([(call.gc_ref[:-3].zfill(5), call.started_at) for call in calls])
    starts = sorted({call.started_at for call in calls})
    plans, plan, until = {}, None, starts[0]
    for start in starts:
        if start >= until:
            plan = in_force.plan_at(start)
            change = in_force.next_change(start) if start != starts[-1] else None
            until = change or start.max.replace(tzinfo=start.tzinfo)
        plans[start] = plan
    known: dict[tuple[str, Plan | None], Scene] = {}
    return [
        known.setdefault((repr(area), plans[call.started_at]), Scene(area, plans[call.started_at]))
        for call, area in zip(calls, areas, strict=True)
    ]


# The digest is part of each key because a plan's number comes again after a backup is restored.
@lru_cache(maxsize=3)
def _ground(plan: Plan | None, digest: str) -> Ground:
    return Ground(in_force.atlas_of(plan))


@lru_cache(maxsize=16)
def _zone(ground: Ground, labels: frozenset[str], cells: tuple[int, ...]) -> Zone:
    return Zone.of_cells(ground, labels, cells)


@lru_cache(maxsize=16)
def _sector_zones(area: Zone) -> dict[int, Zone]:
    atlas, sharing = area.ground.atlas, defaultdict(list)
    content, by_label = atlas.content, _by_label(atlas.content)
    keys = set(atlas.sectors.near(area.possible, EDGE))
    for label in area.cells & by_label.keys():
        keys.update(sector.id for sector in content.sectors_of_cell.get(by_label[label], ()))
    for key in sorted(keys):
        if identity := content.sectors[key].identity:
            sharing[identity].append(content.sectors[key])
    return {key: Zone.of_sectors(area.ground, sectors) for key, sectors in sharing.items()}


@lru_cache(maxsize=4)
def _by_label(content: Content) -> dict[str, int]:
    return {cell.label: cell.id for cell in content.cells.values()}
