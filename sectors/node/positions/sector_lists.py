"""Which sectors a train could be in, from the best that is known of its position. No Django."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sectors.node.positions.places import Place, Position, locate
from sectors.plan.atlas import Atlas
from sectors.plan.checks.initiating import safest_first
from sectors.plan.content import PlannedSector

__all__ = ["NULL_LIST", "Position", "Resolved", "resolve", "resolve_all"]

NULL_LIST = "000000000"  # UIC O-3152, 2.6.2
_AROUND = 2000  # metres of track each way that choose between overlapping sectors
_NAMED = 5
_RANKED: WeakKeyDictionary[Atlas, dict[int, list[PlannedSector]]] = WeakKeyDictionary()


class Resolved(NamedTuple):
    sectors: str  # nine digits, the initiating sector first
    method: str  # empty if the plan knows nothing of the position
    why: str
    cell_id: int | None


def resolve(atlas: Atlas, position: Position) -> Resolved:
    return resolve_all(atlas, [position])[0]


def resolve_all(atlas: Atlas, positions: Sequence[Position]) -> list[Resolved]:
    return [_resolved(atlas, place) for place in locate(atlas, positions)]


def _resolved(atlas: Atlas, place: Place) -> Resolved:
    holding, possible, doubt = _candidates(atlas, place)
    sectors = [*holding, *possible]
    if place.spot is not None and len(sectors) > 1:
        sectors = safest_first(atlas, place.spot, place.track, sectors)
    # Identities run from 1 to 9, so that any number of sectors fits the list. Those after the
    # first are sorted, so that a train that moves among them needs no update.
    identities = list(dict.fromkeys(str(sector.identity) for sector in sectors))
    digits = "".join(identities[:1] + sorted(identities[1:]))
    notes = list(place.notes)
    if doubt and (len(identities) > 1 or (possible and not holding and place.spot)):
        notes.append(f"{doubt} The train could be in {_names(sectors)}.")
    cell = place.cell or place.likeliest_cell
    return Resolved(digits.ljust(9, "0"), place.method, " ".join(notes), cell)


def _candidates(atlas: Atlas, place: Place) -> tuple[list[PlannedSector], list[PlannedSector], str]:
    """Returns the sectors that hold the train, those that may, and the reason for any doubt."""
    content = atlas.content
    if place.method == "cell" and place.cell is not None:
        doubt = f"Only the cell, {content.cells[place.cell].label}, is known."
        return [], _of_cell(atlas, place.cell), doubt
    met = [s for key in place.sectors if (s := content.sectors[key]).identity]
    drawn, listed = [s for s in met if s.geometry], [s for s in met if not s.geometry]
    if place.cell is not None:  # a sector with no outline is its cells
        listed = [s for s in _of_cell(atlas, place.cell) if not s.geometry]
    holding = [s for s in drawn if place.spot and place.sectors[s.id] == 0]
    near = sorted((s for s in drawn if s not in holding), key=lambda s: (place.sectors[s.id], s.id))
    doubts = [place.doubt] if near else []
    if listed and (drawn or len(listed) > 1):
        doubts.append("A sector with no outline is known only by its cells.")
    return _by_track_held(atlas, place, holding), near + listed, " ".join(doubts)


def _by_track_held(atlas: Atlas, place: Place, sectors: list[PlannedSector]) -> list[PlannedSector]:
    """Where sectors overlap, a train calls in the one that holds most of its track nearby."""
    if len(sectors) < 2 or place.spot is None:
        return sectors
    tracks = atlas.tracks.shapes
    if not (keys := [place.track] if place.track else atlas.tracks.near(place.spot, _AROUND)):
        return sectors
    line = min((tracks[key] for key in keys), key=place.spot.distance)
    nearby = line.intersection(place.spot.buffer(_AROUND))
    grounds = atlas.sectors.shapes
    return sorted(sectors, key=lambda s: -round(nearby.intersection(grounds[s.id]).length))


def _of_cell(atlas: Atlas, cell: int) -> list[PlannedSector]:
    """Returns the cell's sectors, first the one that takes up most of the cell."""
    known = _RANKED.setdefault(atlas, {})
    if cell not in known:
        sectors = [s for s in atlas.content.sectors_of_cell.get(cell, ()) if s.identity]
        known[cell] = sorted(sectors, key=lambda s: (-_shared(atlas, cell, s), s.id))
    return known[cell]


def _shared(atlas: Atlas, cell: int, sector: PlannedSector) -> int:
    footprint, ground = atlas.cells.shapes.get(cell), atlas.sectors.shapes.get(sector.id)
    return round(footprint.intersection(ground).area) if footprint and ground else 0


def _names(sectors: list[PlannedSector]) -> str:
    names = [f"{sector.name} ({sector.identity})" for sector in sectors[:_NAMED]]
    if len(sectors) > _NAMED:
        names.append(f"{len(sectors) - _NAMED} more")
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
