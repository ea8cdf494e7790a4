"""Everything that a plan says, as plain values. No Django.

Published plans are stored in the form of `to_json`. A field may be added at the end of its tuple,
with a default; none may be removed or moved.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

Geometry = dict[str, Any]  # GeoJSON, in WGS 84


class PlannedCell(NamedTuple):
    id: int
    network: str  # MCC-MNC; empty for our own
    lac: int
    ci: int
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    range: int | None = None
    azimuth: float | None = None
    coverage: Geometry | None = None
    sends_null_list: bool = False

    @property
    def label(self) -> str:
        return "-".join(filter(None, [self.network, str(self.lac), str(self.ci)]))


class PlannedTrack(NamedTuple):
    id: int
    ref: str
    name: str
    geometry: Geometry
    speed: int | None = None


class PlannedBalise(NamedTuple):
    id: int
    ref: str
    name: str
    lat: float
    lon: float
    track: int | None = None


class PlannedSector(NamedTuple):
    id: int
    name: str
    identity: int | None
    geometry: Geometry | None
    cells: list[int]


class CallArea(NamedTuple):
    """A group call area, with those of its cells that are known here.

    `originating_cells` are those of `cells` whose callers the switch sends to this area. If there
    are none, the area does not state them, and the switch may choose it for any of its cells.
    """

    id: int
    number: str
    name: str
    group_ids: list[str]
    international: bool
    cells: list[int]
    originating_cells: list[int] = []


class Outline(NamedTuple):
    """All that cell broadcast needs of a plan. It is stored beside it, and is quick to read."""

    own: list[int]
    foreign: list[int]
    lists: list[tuple[list[int], list[int]]]  # identities, and our own cells that broadcast them


_PARTS: dict[str, Any] = {
    "cells": PlannedCell,
    "tracks": PlannedTrack,
    "balises": PlannedBalise,
    "sectors": PlannedSector,
    "areas": CallArea,
}


@dataclass(frozen=True, eq=False)
class Content:
    """Each part by id. Never change one in place: what is derived from it is cached."""

    cells: dict[int, PlannedCell] = field(default_factory=dict)
    tracks: dict[int, PlannedTrack] = field(default_factory=dict)
    balises: dict[int, PlannedBalise] = field(default_factory=dict)
    sectors: dict[int, PlannedSector] = field(default_factory=dict)
    areas: dict[int, CallArea] = field(default_factory=dict)

    @cached_property
    def sectors_of_cell(self) -> dict[int, list[PlannedSector]]:
        found = defaultdict(list)
        for sector in self.sectors.values():
            for cell in sector.cells:
                found[cell].append(sector)
        return dict(found)

    @cached_property
    def broadcasts(self) -> dict[int, tuple[int, ...]]:
        """The identities of each cell that broadcasts, ascending; () is the NULL list."""
        lists = {
            cell.id: tuple(
                sorted({s.identity for s in self.sectors_of_cell.get(cell.id, ()) if s.identity})
            )
            for cell in self.cells.values()
        }
        return {key: ids for key, ids in lists.items() if ids or self.cells[key].sends_null_list}

    def outline(self) -> Outline:
        sharing = defaultdict(list)
        for key, identities in self.broadcasts.items():
            if not self.cells[key].network:
                sharing[identities].append(key)
        return Outline(
            own=[cell.id for cell in self.cells.values() if not cell.network],
            foreign=[cell.id for cell in self.cells.values() if cell.network],
            lists=[(list(identities), cells) for identities, cells in sharing.items()],
        )

    def to_json(self) -> dict[str, Any]:
        stored = {part: [list(row) for row in getattr(self, part).values()] for part in _PARTS}
        # An area that states no originating cells is stored as it always was, and keeps its digest.
        return stored | {"areas": [row if row[-1] else row[:-1] for row in stored["areas"]]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(
            **{part: {row[0]: kind(*row) for row in stored[part]} for part, kind in _PARTS.items()}
        )
