"""What several rules need to know of a plan, each worked out once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from sectors.plan.atlas import Atlas, Layer, mended
from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.plan.checks.approaches import Approaches
from sectors.plan.checks.finding import Place, listed
from sectors.plan.checks.stretches import Stretch, cut
from sectors.plan.content import CallArea, Content
from sectors.plan.geometry import POLYGONS
from sectors.plan.track_graph import TrackGraph
from sectors.plan.track_lines import Lines

TRAIN_EMERGENCY = "299"  # EIRENE SRS, table 9-8
SHUNTING_EMERGENCY = "599"


def origins_in(areas: Iterable[CallArea]) -> dict[int, tuple[int, ...]]:
    """Which of one group's areas the switch could choose for a call from each cell."""
    stated: dict[int, list[int]] = defaultdict(list)
    possible: dict[int, list[int]] = defaultdict(list)
    for area in areas:
        for cell in area.originating_cells or area.cells:
            (stated if area.originating_cells else possible)[cell].append(area.id)
    return {cell: tuple(sorted(keys)) for cell, keys in (possible | stated).items()}


class Survey:
    def __init__(
        self, content: Content, braking: Braking = USUAL_BRAKING, atlas: Atlas | None = None
    ) -> None:
        self.content, self.braking = content, braking
        self.atlas = atlas or Atlas(content, braking)

    def with_areas(self, areas: Mapping[int, CallArea], callers: Iterable[int]) -> "Survey":
        """The same ground under other areas, judged for calls from these cells only.

        The ground is worked out once, so this costs only what those cells do.
        """
        other = Survey(replace(self.content, areas=dict(areas)), self.braking, self.atlas)
        for name in ("lines", "stretches", "served_by", "approaches", "cell_sectors"):
            setattr(other, name, getattr(self, name))
        other.calling_cells = sorted(cell for cell in callers if cell in self.served_by)
        return other

    @cached_property
    def drawn(self) -> Layer:
        return Layer(mended({k: s for k, s in self.atlas.drawn.items() if s.geom_type in POLYGONS}))

    @cached_property
    def graph(self) -> TrackGraph:
        return TrackGraph(self.atlas)

    @cached_property
    def lines(self) -> Lines:
        return self.graph.lines

    @cached_property
    def stretches(self) -> list[Stretch]:
        return cut(self.atlas, self.lines, self.drawn, self.graph.joints)

    @cached_property
    def stretches_at(self) -> dict[int, list[Stretch]]:
        found = defaultdict(list)
        for stretch in self.stretches:
            for node in stretch.nodes:
                found[node].append(stretch)
        return dict(found)

    @cached_property
    def stretches_in(self) -> dict[int, list[Stretch]]:
        found = defaultdict(list)
        for stretch in self.stretches:
            for sector in stretch.sectors:
                found[sector].append(stretch)
        return dict(found)

    @cached_property
    def approaches(self) -> Approaches:
        tracks = self.content.tracks.values()
        stops = {track.id: self.braking.stopping_distance(track.speed) for track in tracks}
        return Approaches(self.stretches, [stops[stretch.track] for stretch in self.stretches])

    @cached_property
    def served_by(self) -> dict[int, list[int]]:
        """The index of each stretch that a cell serves."""
        found = defaultdict(list)
        for index, stretch in enumerate(self.stretches):
            if stretch.cell is not None:
                found[stretch.cell].append(index)
        return dict(found)

    @cached_property
    def held(self) -> list[list[int]]:
        """The sectors of a radio on each stretch. One with no outline goes by the serving cell."""
        sectors, of_cell = self.content.sectors, self.cell_sectors
        return [
            sorted(
                key
                for key in stretch.sectors
                if sectors[key].identity
                and stretch.cell is not None
                and (sectors[key].geometry or key in of_cell.get(stretch.cell, ()))
            )
            for stretch in self.stretches
        ]

    @cached_property
    def holding(self) -> dict[int, list[int]]:
        """The index of each stretch on which a radio has a sector."""
        found = defaultdict(list)
        for index, sectors in enumerate(self.held):
            for sector in sectors:
                found[sector].append(index)
        return dict(found)

    @cached_property
    def cell_sectors(self) -> dict[int, frozenset[int]]:
        of_cell = self.content.sectors_of_cell
        return {cell: frozenset(s.id for s in sectors) for cell, sectors in of_cell.items()}

    @cached_property
    def area_sectors(self) -> dict[int, frozenset[int]]:
        """The sectors that each emergency call area reaches, by sharing a cell with them."""
        return {
            area.id: frozenset(s for cell in area.cells for s in self.cell_sectors.get(cell, ()))
            for area in self.content.areas.values()
            if TRAIN_EMERGENCY in area.group_ids or SHUNTING_EMERGENCY in area.group_ids
        }

    @cached_property
    def train_areas(self) -> list[CallArea]:
        return [area for area in self.content.areas.values() if TRAIN_EMERGENCY in area.group_ids]

    @cached_property
    def area_cells(self) -> dict[int, frozenset[int]]:
        return {area.id: frozenset(area.cells) for area in self.train_areas}

    @cached_property
    def origins(self) -> dict[int, tuple[int, ...]]:
        """The areas that the switch could choose for a train emergency call from each cell."""
        return origins_in(self.train_areas)

    @cached_property
    def calling_cells(self) -> list[int]:
        """The cells whose calls are judged. With no area at all, a note says that none are."""
        return sorted(self.served_by) if self.train_areas else []

    def place(self, cells: Iterable[int] = (), sectors: Iterable[int] = ()) -> Place | None:
        """The first of the cells that has a position, else somewhere in one of the sectors."""
        for cell in map(self.content.cells.get, cells):
            if cell and cell.lat is not None and cell.lon is not None:
                return cell.lat, cell.lon
        for sector in sectors:
            if shape := self.drawn.shapes.get(sector):
                return self.atlas.place(*shape.representative_point().coords[0][:2])
            if place := self.place(self.content.sectors[sector].cells):
                return place
        return None

    def place_on_track(self, chainage: float) -> Place:
        return self.atlas.place(*self.lines.between(chainage, chainage).coords[0])

    def name_sectors(self, ids: Iterable[int]) -> str:
        return listed("sector", (f"“{self.content.sectors[key].name}”" for key in sorted(ids)))

    def name_cells(self, ids: Iterable[int]) -> str:
        return listed("cell", (self.content.cells[key].label for key in sorted(ids)))

    def name_areas(self, ids: Iterable[int]) -> str:
        return listed("group call area", (self.content.areas[key].number for key in sorted(ids)))

    def name_tracks(self, ids: Iterable[int]) -> str:
        tracks = (self.content.tracks[key] for key in sorted(ids))
        return listed("track", dict.fromkeys(f"“{track.name or track.ref}”" for track in tracks))
