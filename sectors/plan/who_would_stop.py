"""Who would stop, if a driver raised an emergency call at a place. No Django."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from math import inf, isfinite
from typing import Any, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from sectors.plan.atlas import Atlas
from sectors.plan.checks.initiating import safest_first
from sectors.plan.checks.survey import origins_in
from sectors.plan.content import CallArea, PlannedCell, PlannedSector, PlannedTrack

TRAIN_EMERGENCY = "299"  # EIRENE SRS table 9-8
MAX_SNAP = 1000  # metres
MAX_OUTCOMES = 12
_AROUND = 2000  # metres of track each way that decide which sector is likeliest

NOTES = {
    "no_cell": "No cell covers this place, so no call could be raised here.",
    "no_area": "No cell here is in an area with group {group}, so a call would reach nobody.",
    "cell_without_area": "Cell {names} also covers this place, but is in no area with group "
    "{group}. A call raised through it would reach nobody.",
    "several_areas": "The call could go to {names}. The switch chooses by the radio's cell, and "
    "more than one choice is possible here.",
    "several_sectors": "Sectors overlap here: {names}. The radio calls with the first of its list.",
    "no_sector": "No sector with an identity holds this place. The call would be a plain REC, and "
    "nobody is spared.",
    "standby": "Some track lies outside every sector. Radios there are taken to be in standby and "
    "to join every call. This assumption is unverified.",
    "unreached": "Part of the calling sector lies beyond the cells that carry the call. Trains "
    "there would not be warned.",
    "not_broadcast": "A cell that carries the call covers part of {names} without broadcasting "
    "its identity. Radios there drop that identity, which these figures leave out.",
    "estimated": "Coverage is estimated from range, not surveyed, so the lengths are estimates.",
    "unplaced_cells": "Cell {names} carries the call but has no position. Its track is left out.",
    "more_outcomes": f"Only the {MAX_OUTCOMES} likeliest outcomes are given.",
}


class NoTrackNear(ValueError):
    pass


class Note(NamedTuple):
    code: str  # a key of NOTES
    text: str


class Piece(NamedTuple):
    """A piece of track, by what the call does to trains on it.

    `join`, `standby` and `spared` divide what a plain REC stops. `unreached` lies beyond it.
    """

    kind: str
    track: PlannedTrack
    line: BaseGeometry  # in the atlas's metres


@dataclass(frozen=True, slots=True)
class CallReach:
    area: CallArea
    sector: PlannedSector | None
    pieces: list[Piece]

    @property
    def identity(self) -> int:
        """0 selects every radio (UIC O-3152, 2.6.2)."""
        return (self.sector and self.sector.identity) or 0

    def km(self, *kinds: str) -> float:
        return sum(piece.line.length for piece in self.pieces if piece.kind in kinds) / 1000


@dataclass(frozen=True, slots=True)
class Answer:
    track: PlannedTrack
    lat: float
    lon: float
    distance: float  # metres from the place that was asked for
    cells: list[PlannedCell]  # those that cover it, nearest first
    outcomes: list[CallReach]  # likeliest first; none if no call could be made
    notes: list[Note]


def who_would_stop(atlas: Atlas, lat: float, lon: float, group: str = TRAIN_EMERGENCY) -> Answer:
    """Raises `NoTrackNear`. There is one outcome for each area and sector that could be used."""
    track, spot, distance = _snap(atlas, lat, lon)
    cells = [atlas.content.cells[key] for key in atlas.cells.near(spot)]
    cells.sort(key=lambda cell: _distance(atlas, spot, [cell.id]))
    areas, sectors = _areas(atlas, spot, cells, group), _sectors(atlas, track, spot)
    callers: list[PlannedSector | None] = [*sectors] or [None]
    choices = islice(product(areas, callers), MAX_OUTCOMES)
    outcomes = [CallReach(*choice, list(_pieces(atlas, *choice))) for choice in choices]
    found = _doubts(atlas, cells, areas, sectors, outcomes)
    notes = [Note(c, NOTES[c].format(group=group, names=_some(names))) for c, names in found]
    lon, lat = atlas.to_geojson(spot)["coordinates"]
    return Answer(track, lat, lon, distance, cells, outcomes, notes)


def _snap(atlas: Atlas, lat: float, lon: float) -> tuple[PlannedTrack, shapely.Point, float]:
    asked, lines = atlas.point(lat, lon), atlas.tracks.shapes
    if not lines:
        raise NoTrackNear("This plan has no tracks. Import them first.")
    near = atlas.tracks.near(asked, MAX_SNAP) if isfinite(asked.x + asked.y) else []
    if not near:
        raise NoTrackNear(f"No track lies within {MAX_SNAP:,} m of this place. Choose one nearer.")
    key = min(near, key=lambda key: lines[key].distance(asked))
    spot = lines[key].interpolate(lines[key].project(asked))
    return atlas.content.tracks[key], spot, spot.distance(asked)


def _distance(atlas: Atlas, spot: shapely.Point, cells: list[int]) -> float:
    """Returns the distance from the spot to the middle of what the cells cover."""
    shapes = [atlas.cells.shapes[cell] for cell in cells if cell in atlas.cells.shapes]
    return spot.distance(shapely.GeometryCollection(shapes).centroid) if shapes else inf


def _areas(
    atlas: Atlas, spot: shapely.Point, cells: list[PlannedCell], group: str
) -> list[CallArea]:
    """Returns the areas that the cells call in: the nearest cell's first, then the most central."""
    rank = {cell.id: place for place, cell in enumerate(cells)}
    areas = {area.id: area for area in atlas.content.areas.values() if group in area.group_ids}
    choices, nearest = origins_in(areas.values()), dict[int, int]()
    for cell, place in rank.items():
        for key in choices.get(cell, ()):
            nearest.setdefault(key, place)
    return sorted(
        (areas[key] for key in sorted(nearest)),
        key=lambda area: (nearest[area.id], _distance(atlas, spot, area.cells)),
    )


def _sectors(atlas: Atlas, track: PlannedTrack, spot: shapely.Point) -> list[PlannedSector]:
    """Returns the sectors at the spot, first the one that a radio would call in."""
    nearby = atlas.tracks.shapes[track.id].intersection(spot.buffer(_AROUND))
    sectors = sorted(
        _identified(atlas, spot),
        key=lambda sector: -round(nearby.intersection(atlas.sectors.shapes[sector.id]).length),
    )
    return safest_first(atlas, spot, track.id, sectors) if len(sectors) > 1 else sectors


def _identified(atlas: Atlas, shape: BaseGeometry) -> list[PlannedSector]:
    sectors = (atlas.content.sectors[key] for key in atlas.sectors.near(shape))
    return [sector for sector in sectors if sector.identity]


def _pieces(atlas: Atlas, area: CallArea, caller: PlannedSector | None) -> Iterator[Piece]:
    footprints, grounds = atlas.cells.shapes, atlas.sectors.shapes
    cover = _ground([footprints[cell] for cell in area.cells if cell in footprints])
    own = _ground([grounds[caller.id]] if caller else [])
    sectors = _identified(atlas, cover)
    sectored = _ground([grounds[sector.id] for sector in sectors])
    selected = cover
    if caller:
        selected = _ground([grounds[s.id] for s in sectors if s.identity == caller.identity])
    for key in sorted({*atlas.tracks.near(cover), *atlas.tracks.near(own)}):
        line = atlas.tracks.shapes[key]
        reached = _lines(line.intersection(cover))
        rest = _lines(reached.difference(selected)) if caller else shapely.MultiLineString()
        parts = {
            "join": reached.intersection(selected) if caller else reached,
            "standby": rest.difference(sectored),
            "spared": rest.intersection(sectored),
            "unreached": _lines(line.difference(cover)).intersection(own),
        }
        for kind, part in parts.items():
            if part.length >= 1:  # less is rounding
                yield Piece(kind, atlas.content.tracks[key], shapely.line_merge(_lines(part)))


def _parts(shapes: Any, dimension: int) -> list[Any]:
    """Splits a shape into parts, without the stray ones that overlays and repairs leave."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return [p for p in parts if shapely.get_dimensions(p) == dimension and not p.is_empty]


def _ground(shapes: list[BaseGeometry]) -> BaseGeometry:
    return shapely.union_all([shapely.Polygon(), *_parts([None, *shapes], 2)])


def _lines(shape: BaseGeometry) -> shapely.MultiLineString:
    return shapely.MultiLineString(_parts(shape, 1))


def _doubts(
    atlas: Atlas,
    cells: list[PlannedCell],
    areas: list[CallArea],
    sectors: list[PlannedSector],
    outcomes: list[CallReach],
) -> Iterator[tuple[str, list[str]]]:
    """The codes of the notes that apply, each with the names that it mentions."""
    carriers = [atlas.content.cells[key] for key in sorted({c for a in areas for c in a.cells})]
    placed = [cell for cell in carriers if cell.id in atlas.cells.shapes]
    if not areas:
        yield "no_area" if cells else "no_cell", []
    elif left_out := [cell.label for cell in cells if cell not in carriers]:
        yield "cell_without_area", left_out
    if len(areas) > 1:
        yield "several_areas", [f"{area.number} {area.name}".strip() for area in areas]
    if len(sectors) > 1:
        yield "several_sectors", [f"{sector.name} ({sector.identity})" for sector in sectors]
    if areas and not sectors:
        yield "no_sector", []
    for kind in ("standby", "unreached"):
        if any(outcome.km(kind) for outcome in outcomes):
            yield kind, []
    if sectors and (silent := sorted({s.name for c in placed for s in _not_broadcast(atlas, c)})):
        yield "not_broadcast", silent
    if any(not cell.coverage for cell in [*cells, *placed]):
        yield "estimated", []
    if unplaced := [cell.label for cell in carriers if cell.id not in atlas.cells.shapes]:
        yield "unplaced_cells", unplaced
    if len(areas) * max(1, len(sectors)) > MAX_OUTCOMES:
        yield "more_outcomes", []


def _not_broadcast(atlas: Atlas, cell: PlannedCell) -> Iterator[PlannedSector]:
    footprint, sent = atlas.cells.shapes[cell.id], atlas.content.broadcasts.get(cell.id, ())
    for sector in _identified(atlas, footprint):
        if sector.identity not in sent and sector.geometry:
            shared = footprint.intersection(atlas.sectors.shapes[sector.id])
            if atlas.tracks.near(shared):
                yield sector


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")
