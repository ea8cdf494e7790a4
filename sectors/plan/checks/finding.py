import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from sectors.plan.content import Geometry

Severity = Literal["error", "warning", "note"]
Place = tuple[float, float]  # latitude, longitude

KINDS: dict[str, tuple[Severity, str]] = {
    "invalid-geometry": ("error", "Invalid geometry"),
    "no-cell": ("error", "Sector with no cell"),
    "planned-cells": ("error", "Planned cells with no LAC or CI"),
    "no-identity": ("error", "Sector with no identity"),
    "crowded-cell": ("error", "More than nine sectors in a cell"),
    "cell-clash": ("error", "One identity twice in a cell"),
    "area-clash": ("error", "One identity twice in a group call area"),
    "reused-nearby": ("warning", "Identity reused too near"),
    "track-without-cell": ("warning", "Track covered by no cell"),
    "track-without-sector": ("warning", "Track covered by no sector"),
    "served-from-outside": ("warning", "Track served by a cell outside its sector"),
    "neighbours-apart": ("warning", "Neighbouring cells share no emergency call area"),
    "border": ("warning", "Sector crosses a border without an international area"),
    "no-tracks": ("note", "No tracks to check"),
    "no-areas": ("note", "No emergency call areas to check"),
    "cells-without-position": ("note", "Cells with no position"),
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
) -> Finding:
    """Builds a finding. `essence` identifies the fault: if it changes, a new reason is needed."""
    severity, title = KINDS[code]
    key = f"{code}:{hashlib.sha256(json.dumps(essence).encode()).hexdigest()[:16]}"
    ids = [tuple(sorted(set(part))) for part in (sectors, cells, tracks)]
    return Finding(code, severity, title, message, key, ids[0], ids[1], ids[2], place, geometry)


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
