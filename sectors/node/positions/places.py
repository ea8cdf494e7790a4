"""Puts reported positions on a plan, a batch at a time. No Django."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from sectors.plan.atlas import Atlas

DEFAULT_ACCURACY = 50  # metres, for coordinates that state none
OFF_TRACK = 500  # metres beyond the accuracy, at which coordinates contradict their track


class Position(NamedTuple):
    lac: int | None = None
    ci: int | None = None
    lat: float | None = None
    lon: float | None = None
    accuracy: int | None = None
    track: str = ""
    balise: str = ""
    speed: int | None = None
    heading: int | None = None

    def usable(self) -> "Position":
        """Returns the position without 0,0, which a receiver sends when it has no coordinates."""
        if self.lat == 0 and self.lon == 0:
            return self._replace(lat=None, lon=None, accuracy=None)
        return self

    @property
    def is_nowhere(self) -> bool:
        """Whether the position gives the coordinates 0,0 and no other place."""
        other = self.track or self.balise or self.lac is not None
        return self.lat == 0 and self.lon == 0 and not other


@dataclass(slots=True)
class Place:
    method: str = ""
    cell: int | None = None
    likeliest_cell: int | None = None
    track: int | None = None
    spot: shapely.Point | None = None
    radius: float = 0
    # The sectors whose ground the train may be on. The lower the value the likelier: it is the
    # distance from the spot or, with no spot, minus the length of track that the sector holds.
    sectors: dict[int, float] = field(default_factory=dict)
    doubt: str = ""  # why there may be several
    notes: list[str] = field(default_factory=list)


class _Names:
    def __init__(self, atlas: Atlas) -> None:
        content = atlas.content
        self.tracks = {content.tracks[key].ref: key for key in atlas.tracks.shapes}
        self.balises = {balise.ref: balise for balise in content.balises.values()}
        alike = defaultdict(list)
        for cell in content.cells.values():
            alike[cell.lac, cell.ci].append(cell)
        # Our own cell is preferred. Otherwise the LAC and CI must occur in only one network.
        meant = {name: [c for c in cs if not c.network] or cs for name, cs in alike.items()}
        self.cells = {name: cells[0].id for name, cells in meant.items() if len(cells) == 1}


_NAMES: WeakKeyDictionary[Atlas, _Names] = WeakKeyDictionary()


def locate(atlas: Atlas, positions: Sequence[Position]) -> list[Place]:
    if atlas not in _NAMES:
        _NAMES[atlas] = _Names(atlas)
    placed = [_place(atlas, _NAMES[atlas], position.usable()) for position in positions]
    if spotted := [place for place, degrees in placed if degrees]:
        _put(atlas, spotted, atlas.points([degrees for _, degrees in placed if degrees]))
        _meet_sectors(atlas, spotted)
        _guess_cells(atlas, [place for place in spotted if place.cell is None])
    return [place for place, _ in placed]


def _place(
    atlas: Atlas, names: _Names, position: Position
) -> tuple[Place, tuple[float, float] | None]:
    """Also gives the latitude and longitude of its spot, if it has one."""
    place, degrees = Place(), None
    if position.lac is not None and position.ci is not None:
        place.cell = names.cells.get((position.lac, position.ci))
        if place.cell is None:
            place.notes.append(f"The plan has no cell {position.lac}-{position.ci}.")
    place.track, balise = names.tracks.get(position.track), names.balises.get(position.balise)
    if position.track and place.track is None:
        place.notes.append(f"The plan has no track {position.track}.")
    if position.balise and balise is None:
        place.notes.append(f"The plan has no balise {position.balise}.")

    has_coordinates = position.lat is not None and position.lon is not None
    if balise and not (place.track and has_coordinates):
        place.method, degrees = "balise", (balise.lat, balise.lon)
        place.track = balise.track if balise.track in atlas.tracks.shapes else None
    elif position.lat is not None and position.lon is not None:
        place.method, degrees = "coordinates", (position.lat, position.lon)
        place.radius = DEFAULT_ACCURACY if position.accuracy is None else position.accuracy
        place.doubt = f"The position is known to within {place.radius:,} m."
    elif place.track:
        place.method = "track"
        _along_track(atlas, place, place.track)
    elif place.cell is not None:
        place.method = "cell"
    return place, degrees


def _put(atlas: Atlas, places: list[Place], spots: Any) -> None:
    """Gives each place its spot, moved onto its track unless the two contradict each other."""
    lines = [atlas.tracks.shapes[place.track] if place.track else None for place in places]
    gaps: Any = shapely.shortest_line(np.array(lines, dtype=object), spots)
    snapped: Any = shapely.get_point(gaps, 0)
    widths = shapely.length(gaps).tolist()
    for place, spot, on_track, gap in zip(places, spots, snapped, widths, strict=True):
        place.spot = spot
        if place.track is None:
            continue
        if gap <= place.radius + OFF_TRACK:
            place.spot = on_track
            place.method = "track" if place.method == "coordinates" else place.method
        else:
            ref = atlas.content.tracks[place.track].ref
            place.notes.append(f"The position is {gap:,.0f} m from track {ref}, so not on it.")
            place.track = None


def _along_track(atlas: Atlas, place: Place, track: int) -> None:
    """Places a train anywhere on its track, or on the part that its cell covers, if any."""
    line = atlas.tracks.shapes[track]
    if place.cell in atlas.cells.shapes:
        line = line.intersection(atlas.cells.shapes[place.cell]) or line
    held = {key: line.intersection(atlas.sectors.shapes[key]) for key in atlas.sectors.near(line)}
    place.sectors = {key: -round(part.length) for key, part in held.items()}
    place.doubt = f"Where on track {atlas.content.tracks[track].ref} is not known."


def _meet_sectors(atlas: Atlas, places: list[Place]) -> None:
    layer, spots = atlas.sectors, spots_of(places)
    radii = np.array([place.radius for place in places], dtype=float)
    rows, found = layer.tree.query(spots, predicate="dwithin", distance=radii)
    distances = shapely.distance(spots[rows], layer.tree.geometries[found])
    pairs = zip(rows.tolist(), layer.ids[found].tolist(), distances.tolist(), strict=True)
    for row, key, distance in sorted(pairs):
        place = places[row]
        if distance and place.track:  # a train on a known track errs along it, never across
            stretch = atlas.tracks.shapes[place.track].intersection(spots[row].buffer(place.radius))
            if not stretch.intersects(layer.shapes[key]):
                continue
        place.sectors[key] = distance


def _guess_cells(atlas: Atlas, places: list[Place]) -> None:
    """Of the cells that cover each place, the one with the nearest mast."""
    if not places or not atlas.cells.shapes:
        return
    spots = spots_of(places)
    rows, found = atlas.cells.tree.query(spots, predicate="intersects")
    distances = np.hypot(*(shapely.get_coordinates(spots[rows]) - atlas.masts[found]).T)
    nearest_last = np.argsort(-distances, kind="stable")
    cells = atlas.cells.ids[found[nearest_last]].tolist()
    for row, cell in zip(rows[nearest_last].tolist(), cells, strict=True):
        places[row].likeliest_cell = cell


def spots_of(places: Sequence[Place]) -> Any:
    return np.array([place.spot for place in places], dtype=object)
