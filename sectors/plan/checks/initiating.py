"""Has a radio call in the sector that the proof of the warning distance relies on."""

from bisect import bisect_right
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

    def safe_at(self, spot: shapely.Point, track: int | None) -> list[int]:
        lines = self._lines
        _, met = lines.near(np.array([spot]), _NEAR)
        if track is not None:
            met = met[lines.track[lines.line_at(met)] == track]
        if not len(met):
            return []
        at = float(met[np.hypot(*(lines.xy(met) - (spot.x, spot.y)).T).argmin()])
        index = max(bisect_right(self._starts, at) - 1, 0)
        return [
            sector
            for sector in self._held[index]
            if self._exposures[sector].at(self._stretches[index], at)[0] >= -calls.TOLERANCE
        ]


_KNOWN: WeakKeyDictionary[Atlas, _Margins] = WeakKeyDictionary()


def safest_first(
    atlas: Atlas, spot: shapely.Point, track: int | None, sectors: list[PlannedSector]
) -> list[PlannedSector]:
    """Moves to the front the first of the sectors whose call keeps the warning distance, if any."""
    if atlas not in _KNOWN:
        _KNOWN[atlas] = _Margins(atlas)
    safe = _KNOWN[atlas].safe_at(spot, track)
    first = next((sector for sector in sectors if sector.id in safe), None)
    return sorted(sectors, key=lambda sector: sector is not first)
