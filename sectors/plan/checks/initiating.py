"""Has a radio call in the sector that the proof of the warning distance relies on."""

from bisect import bisect_right
from collections.abc import Sequence
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from sectors.plan.atlas import Atlas
from sectors.plan.checks import calls
from sectors.plan.checks.approaches import Exposure
from sectors.plan.checks.survey import Survey
from sectors.plan.content import PlannedSector

_NEAR = 500  # metres within which a position is on a track


class _Margins:
    """Keeps no hold on the atlas, so that both are freed when the plan is."""

    def __init__(self, atlas: Atlas) -> None:
        survey = Survey(atlas.content, atlas.braking, atlas)
        self._lines = survey.lines
        self._stretches, self._held = survey.stretches, survey.held
        self._starts = [stretch.start for stretch in survey.stretches]
        self._exposures: dict[int, Exposure] = {
            sector: calls.through_sector(survey, sector) for sector in survey.holding
        }

    def safe_at(self, spots: Any, tracks: Sequence[int | None]) -> list[list[int]]:
        """For each spot, on its track if that is known, the sectors that are safe to call in."""
        lines = self._lines
        rows, met = lines.near(spots, _NEAR)
        distances = np.hypot(*(lines.xy(met) - shapely.get_coordinates(spots)[rows]).T)
        columns = rows, met, lines.track[lines.line_at(met)]
        nearest_first = np.argsort(distances, kind="stable")
        chainages: dict[int, float] = {}
        for row, at, track in zip(*(each[nearest_first].tolist() for each in columns), strict=True):
            if tracks[row] in (None, track):
                chainages.setdefault(row, at)
        return [self._safe(chainages[row]) if row in chainages else [] for row in range(len(spots))]

    def _safe(self, at: float) -> list[int]:
        index = max(bisect_right(self._starts, at) - 1, 0)
        return [
            sector
            for sector in self._held[index]
            if self._exposures[sector].at(self._stretches[index], at)[0] >= -calls.TOLERANCE
        ]


_KNOWN: WeakKeyDictionary[Atlas, _Margins] = WeakKeyDictionary()
_SURVEYING = Lock()  # a survey takes a second and much memory, so threads share one


def safest_first(
    atlas: Atlas, spot: shapely.Point, track: int | None, sectors: list[PlannedSector]
) -> list[PlannedSector]:
    """Moves to the front the first of the sectors whose call keeps the warning distance, if any."""
    return each_safest_first(atlas, np.array([spot]), [track], [sectors])[0]


def each_safest_first(
    atlas: Atlas, spots: Any, tracks: Sequence[int | None], choices: Sequence[list[PlannedSector]]
) -> list[list[PlannedSector]]:
    """`safest_first` for an array of spots."""
    if atlas not in _KNOWN:
        with _SURVEYING:
            _KNOWN[atlas] = _KNOWN.get(atlas) or _Margins(atlas)
    ordered = []
    for safe, sectors in zip(_KNOWN[atlas].safe_at(spots, tracks), choices, strict=True):
        first = [sector for sector in sectors if sector.id in safe][:1]
        ordered.append(first + [sector for sector in sectors if sector not in first])
    return ordered
