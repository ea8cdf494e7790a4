import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from sectors.plan.content import Geometry

Severity = Literal["error", "warning", "note"]
Place = tuple[float, float]  # latitude, longitude

# In order of gravity.
KINDS: dict[str, tuple[Severity, str]] = {
    "invalid-geometry": ("error", "Invalid geometry"),
    "no-cell": ("error", "Sector with no cell"),
    "planned-cells": ("error", "Planned cells with no LAC or CI"),
    "no-identity": ("error", "Sector with no identity"),
    "crowded-cell": ("error", "More than nine sectors in a cell"),
    "cell-clash": ("error", "One identity twice in a cell"),
    "area-clash": ("error", "One identity twice in a group call area"),
    "track-without-cell": ("warning", "Track covered by no cell"),
    "cell-in-no-area": ("warning", "Cell in no emergency call area"),
    "warning-distance": ("warning", "Warning distance too short"),
    "area-choice": ("warning", "Warning distance depends on the switch's choice of area"),
    "neighbours-apart": ("warning", "Neighbouring cells share no emergency call area"),
    "border": ("warning", "Sector crosses a border without an international area"),
    "numbering-error": ("warning", "Fault in the numbering"),
    "loose-end": ("warning", "Track ends short of another"),
    "track-without-sector": ("warning", "Track covered by no sector"),
    "served-from-outside": ("warning", "Track served by a cell outside its sector"),
    "reused-nearby": ("warning", "Identity reused too near"),
    "clash-in-force": ("note", "An area makes a clash in the plan in force"),
    "unknown-cell": ("note", "Area with an unknown cell"),
    "cell-without-bsc": ("note", "Cells with no BSC"),
    "idle-cell-in-no-area": ("note", "Cells off the track in no emergency call area"),
    "numbering-remark": ("note", "Remark on the numbering"),
    "originating-unstated": ("note", "Originating cells are not stated"),
    "no-areas": ("note", "No emergency call areas to check"),
    "no-tracks": ("note", "No tracks to check"),
    "cells-without-position": ("note", "Cells with no position"),
    "track-piece": ("note", "Track apart from the rest"),
    "bridged-gaps": ("note", "Gaps in the track were bridged"),
    "dead-ends": ("note", "Tracks end"),
    "estimated-coverage": ("note", "Coverage is estimated"),
}
_NAMED = 4  # in a message; the finding lists them all by id


@dataclass(frozen=True, slots=True)
class Finding:
    """An error blocks publishing, a warning needs a reason, a note says what was not checked."""

    code: str
    severity: Severity
    title: str
    message: str
    key: str  # the same for as long as the fault is; a recorded reason attaches to it
    sectors: tuple[int, ...] = ()
    cells: tuple[int, ...] = ()
    tracks: tuple[int, ...] = ()
    place: Place | None = None
    geometry: Geometry | None = None
    areas: tuple[int, ...] = ()
    size: float = 0  # orders the findings of one kind: metres of track, or else how much it names


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """The gravest kind first, and of one kind the largest."""
    rank = {code: place for place, code in enumerate(KINDS)}
    return sorted(findings, key=lambda f: (rank[f.code], -round(f.size), f.sectors, f.cells, f.key))


def found(
    code: str,
    message: str,
    essence: object,
    *,
    sectors: Iterable[int] = (),
    cells: Iterable[int] = (),
    tracks: Iterable[int] = (),
    place: Place | None = None,
    geometry: Geometry | None = None,
    areas: Iterable[int] = (),
    size: float | None = None,
) -> Finding:
    """Builds a finding. `essence` identifies the fault: if it changes, a new reason is needed."""
    severity, title = KINDS[code]
    key = f"{code}:{hashlib.sha256(json.dumps(essence).encode()).hexdigest()[:16]}"
    ids = [tuple(sorted(set(part))) for part in (sectors, cells, tracks, areas)]
    size = sum(map(len, ids)) if size is None else size
    return Finding(
        code, severity, title, message, key, ids[0], ids[1], ids[2], place, geometry, ids[3], size
    )


def listed(noun: str, names: Iterable[str]) -> str:
    """As in “cells 1-1, 1-2 and 1-3”."""
    words = list(names)
    if len(words) == 1:
        return f"{noun} {words[0]}"
    if len(words) > _NAMED + 1:
        words[_NAMED:] = [f"{len(words) - _NAMED:,} more"]
    return f"{noun}s {', '.join(words[:-1])} and {words[-1]}"


def length(metres: float) -> str:
    return f"{round(metres, -1):.0f} m" if metres < 995 else f"{metres / 1000:,.1f} km"
