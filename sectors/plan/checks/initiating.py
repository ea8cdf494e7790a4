"""Has a radio call in the sector that the proof of the warning distance relies on."""

from array import array
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from sectors.plan.atlas import Atlas
from sectors.plan.checks import calls
from sectors.plan.checks.survey import Survey
from sectors.plan.content import PlannedSector

_NEAR = 500  # metres within which a position is on a track


class _Margins:
    """Keeps no hold on the atlas, so that both are freed when the plan is.

    It lives as long as the plan is in force, so it keeps bare numbers, and none of the survey.
    """

    def __init__(self, atlas: Atlas) -> None:
        survey = Survey(atlas.content, atlas.braking, atlas)
        self._lines = survey.lines
        self._starts = array("d", (stretch.start for stretch in survey.stretches))
        self._ends = array("d", (stretch.end for stretch in survey.stretches))
        # A row for each sector of each stretch, with its margin at either end of the stretch.
        self._first_rows = array("q", accumulate(map(len, survey.held), initial=0))
        self._sectors = array("q", (sector for held in survey.held for sector in held))
        self._heads, self._tails = (array("d", [0]) * len(self._sectors) for _ in range(2))
        for sector, indexes in survey.holding.items():
            exposure = calls.through_sector(survey, sector)
            for index in indexes:
                row = self._first_rows[index] + survey.held[index].index(sector)
                self._heads[row], self._tails[row] = exposure.ends(survey.stretches[index])

    def safe_at(self, spots: Any, tracks: Sequence[int | None]) -> list[list[int]]:
        """For each spot, on its track if that is known, the sectors that are safe to call in."""
        lines = self._lines
        rows, met = lines.near(spots, _NEAR)
        if not len(met):
            return [[] for _ in spots]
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
        start, end = self._starts[index], self._ends[index]
        return [
            self._sectors[row]
            for row in range(self._first_rows[index], self._first_rows[index + 1])
            if min(self._heads[row] + at - start, self._tails[row] + end - at) >= -calls.TOLERANCE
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
