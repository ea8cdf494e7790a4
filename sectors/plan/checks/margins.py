"""The warning margin of each stretch of track, for the map. `calls` states the rule."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.plan.checks import calls
from sectors.plan.checks.coverage import runs
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content, Geometry
from sectors.plan.track_graph import STEP

AMPLE = 1000  # metres; a greater margin is given as this
BAND = 250  # metres to which a margin is rounded down
_CAUSES = ("coverage", "area", "sector")
_NO_CALL = (-1e9, -1e9)  # for track from which no call can be made

_Limit = tuple[int, float, float]  # a stretch, and the margins at its two ends


class Margin(NamedTuple):
    """How much further than its stopping distance the nearest unwarned train can be.

    It is negative where a call from this stretch can miss a train that could not stop.
    """

    track: int
    metres: int  # a multiple of `BAND`, and at most `AMPLE`
    cause: str  # what limits it: "area", "sector" or "coverage"; empty if it is ample
    geometry: Geometry  # a LineString


def margins(content: Content, braking: Braking = USUAL_BRAKING) -> list[Margin]:
    """Divides all tracks into stretches of one margin. Pass `settings.AC_BRAKING`."""
    survey = Survey(content, braking)
    if not survey.stretches:
        return []
    steps = _Steps(survey)
    by_cause = np.stack([steps.best(list(rule(survey))) for rule in (_coverage, _area, _sector)])
    metres = (
        np.clip(by_cause.min(axis=0) + calls.TOLERANCE, -max(survey.approaches.stops), AMPLE)
        // BAND
        * BAND
    )
    cause = np.where(metres < AMPLE, by_cause.argmin(axis=0), len(_CAUSES))
    line = survey.lines.line_at(steps.starts)
    first = np.flatnonzero(np.diff([line, metres, cause], prepend=-1).any(axis=0))
    last = np.append(first[1:], len(line)) - 1
    drawn = survey.atlas.line_coordinates(survey.lines.spans(steps.starts[first], steps.ends[last]))
    columns = survey.lines.track[line[first]], metres[first].astype(int), cause[first]
    return [
        Margin(track, margin, (*_CAUSES, "")[why], {"type": "LineString", "coordinates": points})
        for track, margin, why, points in zip(*(c.tolist() for c in columns), drawn, strict=True)
    ]


class _Steps:
    """Every stretch in steps of at most `STEP`."""

    def __init__(self, survey: Survey) -> None:
        starts, ends = np.array([(s.start, s.end) for s in survey.stretches]).T
        self._counts = np.ceil((ends - starts) / STEP).astype(np.int64)
        self._first = np.cumsum(self._counts) - self._counts
        owner = np.repeat(np.arange(len(starts)), self._counts)
        size = ((ends - starts) / self._counts)[owner]
        self._behind = (np.arange(len(owner)) - self._first[owner]) * size
        self.starts = starts[owner] + self._behind
        self.ends = self.starts + size
        self._ahead = ends[owner] - self.ends

    def best(self, limits: Sequence[_Limit]) -> Any:
        """The margin of each step. Of several limits for a stretch, the caller has the best."""
        index, head, tail = np.array(limits, dtype=float).reshape(-1, 3).T
        counts = self._counts[index.astype(np.int64)]
        step = np.repeat(self._first[index.astype(np.int64)] - np.cumsum(counts) + counts, counts)
        step += np.arange(len(step))
        margin = np.minimum(
            np.repeat(head, counts) + self._behind[step],
            np.repeat(tail, counts) + self._ahead[step],
        )
        best = np.full(len(self.starts), -np.inf)
        np.maximum.at(best, step, margin)
        return np.where(best == -np.inf, np.inf, best)


def _coverage(survey: Survey) -> Iterator[_Limit]:
    stretches = survey.stretches
    dark = {id(stretch) for run in runs(s for s in stretches if s.cell is None) for stretch in run}
    exposure = survey.approaches.expose(
        range(len(stretches)), lambda index: id(stretches[index]) in dark, AMPLE
    )
    for index, stretch in enumerate(stretches):
        yield (index, *_NO_CALL) if id(stretch) in dark else (index, *exposure.ends(stretch))


def _area(survey: Survey) -> Iterator[_Limit]:
    for cell, indices in survey.served_by.items():
        if cell in survey.origins:
            exposure = calls.through_area(survey, cell, all, AMPLE)
            yield from ((n, *exposure.ends(survey.stretches[n])) for n in indices)
        elif not survey.content.cells[cell].network:
            yield from ((n, *_NO_CALL) for n in indices)


def _sector(survey: Survey) -> Iterator[_Limit]:
    for sector, indices in survey.holding.items():
        exposure = calls.through_sector(survey, sector, AMPLE)
        yield from ((n, *exposure.ends(survey.stretches[n])) for n in indices)
