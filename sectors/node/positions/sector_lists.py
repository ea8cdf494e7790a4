"""Which sectors a train could be in, from the best that is known of its position. No Django."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import shapely

from sectors.node.positions import held_track
from sectors.node.positions.places import Place, Position, locate, spots_of
from sectors.plan.atlas import Atlas
from sectors.plan.checks.initiating import each_safest_first
from sectors.plan.content import PlannedSector

__all__ = ["NULL_LIST", "Position", "Resolved", "resolve", "resolve_all"]

NULL_LIST = "000000000"  # UIC O-3152, 2.6.2
_NAMED = 5
_RANKED: WeakKeyDictionary[Atlas, dict[int, list[PlannedSector]]] = WeakKeyDictionary()


class Resolved(NamedTuple):
    sectors: str  # nine digits, the initiating sector first
    method: str  # empty if the plan knows nothing of the position
    why: str
    cell_id: int | None


@dataclass(slots=True)
class _Choice:
    place: Place
    sectors: list[PlannedSector]  # first those that hold the train, and then those that may
    holding: int  # how many hold it
    doubt: str


def resolve(atlas: Atlas, position: Position) -> Resolved:
    return resolve_all(atlas, [position])[0]


def resolve_all(atlas: Atlas, positions: Sequence[Position]) -> list[Resolved]:
    choices = [_choice(atlas, place) for place in locate(atlas, positions)]
    if overlapping := [choice for choice in choices if choice.holding > 1]:
        _order_by_track_held(atlas, overlapping)
    if several := [c for c in choices if len(c.sectors) > 1 and c.place.spot is not None]:
        _order_by_safety(atlas, several)
    return [_resolved(choice) for choice in choices]


def _resolved(choice: _Choice) -> Resolved:
    place, sectors, doubt = choice.place, choice.sectors, choice.doubt
    # Identities run from 1 to 9, so that any number of sectors fits the list. Those after the
    # first are sorted, so that a train that moves among them needs no update.
    identities = list(dict.fromkeys(str(sector.identity) for sector in sectors))
    digits = "".join(identities[:1] + sorted(identities[1:]))
    notes = list(place.notes)
    if doubt and (len(identities) > 1 or (sectors and not choice.holding and place.spot)):
        notes.append(f"{doubt} The train could be in {_names(sectors)}.")
    cell = place.cell or place.likeliest_cell
    return Resolved(digits.ljust(9, "0"), place.method, " ".join(notes), cell)


def _choice(atlas: Atlas, place: Place) -> _Choice:
    content = atlas.content
    if place.method == "cell" and place.cell is not None:
        doubt = f"Only the cell, {content.cells[place.cell].label}, is known."
        return _Choice(place, _of_cell(atlas, place.cell), 0, doubt)
    met = [s for key in place.sectors if (s := content.sectors[key]).identity]
    drawn, listed = [s for s in met if s.geometry], [s for s in met if not s.geometry]
    if place.cell is not None:  # a sector with no outline is its cells
        listed = [s for s in _of_cell(atlas, place.cell) if not s.geometry]
    holding = [s for s in drawn if place.spot is not None and place.sectors[s.id] == 0]
    near = sorted((s for s in drawn if s not in holding), key=lambda s: (place.sectors[s.id], s.id))
    doubts = [place.doubt] if near else []
    if listed and (drawn or len(listed) > 1):
        doubts.append("A sector with no outline is known only by its cells.")
    return _Choice(place, holding + near + listed, len(holding), " ".join(doubts))


def _order_by_track_held(atlas: Atlas, choices: list[_Choice]) -> None:
    """Where sectors overlap, a train calls in the one that holds most of its track nearby."""
    spots, tracks = spots_of([c.place for c in choices]), [c.place.track for c in choices]
    if lost := [row for row, track in enumerate(tracks) if not track]:
        for row, track in zip(lost, held_track.nearest_tracks(atlas, spots[lost]), strict=True):
            tracks[row] = track
    asked = [
        (row, track, sector.id)
        for row, (choice, track) in enumerate(zip(choices, tracks, strict=True))
        if track is not None
        for sector in choice.sectors[: choice.holding]
    ]
    centres = shapely.get_coordinates(spots)[[row for row, _, _ in asked]]
    lengths = iter(held_track.metres_held(atlas, centres, [each[1:] for each in asked]))
    for choice, track in zip(choices, tracks, strict=True):
        if track is not None:
            ranked = [(next(lengths), sector) for sector in choice.sectors[: choice.holding]]
            ranked.sort(key=lambda entry: -entry[0])
            choice.sectors[: choice.holding] = [sector for _, sector in ranked]


def _order_by_safety(atlas: Atlas, choices: list[_Choice]) -> None:
    spots, tracks = spots_of([c.place for c in choices]), [c.place.track for c in choices]
    ordered = each_safest_first(atlas, spots, tracks, [choice.sectors for choice in choices])
    for choice, sectors in zip(choices, ordered, strict=True):
        choice.sectors = sectors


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
