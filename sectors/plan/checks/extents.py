"""The track that a finding concerns: its length, its drawing, and its part in the key."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from sectors.plan.checks.finding import Finding, Place, found
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Geometry

_GRAIN = 250  # metres to which the ends of a fault are rounded in its key

Span = tuple[float, float]  # chainages on one line


class Extent(NamedTuple):
    metres: float
    tracks: set[int]
    steps: list[tuple[int, int, int]]  # each span's track, and its ends in steps of `_GRAIN`
    place: Place
    geometry: Geometry

    def finding(self, code: str, message: str, essence: object, **ids: Iterable[int]) -> Finding:
        return found(
            code,
            message,
            [essence, self.steps],
            tracks=self.tracks,
            place=self.place,
            geometry=self.geometry,
            size=self.metres,
            **ids,
        )


def extents(
    survey: Survey, faults: Sequence[Iterable[Span]], marks: Sequence[float] | None = None
) -> list[Extent]:
    """An extent for each list of spans, all drawn at once, since a plan may have thousands.

    `marks` are the chainages to point at; by default the middle of the longest span.
    """
    if not faults:
        return []
    lines, joined = survey.lines, [_joined(spans) for spans in faults]
    if marks is None:
        marks = [sum(max(spans, key=lambda span: span[1] - span[0])) / 2 for spans in joined]
    ends = np.array([span for spans in joined for span in spans])
    line = lines.line_at(ends[:, 0])
    steps = np.rint((ends - lines.starts[line, None]) / _GRAIN).astype(np.int64)
    keys = zip(lines.track[line].tolist(), *steps.T.tolist(), strict=True)
    drawn = iter(survey.atlas.line_coordinates(lines.spans(*ends.T)))
    places = survey.atlas.degrees(lines.xy(np.array(marks))).tolist()
    results = []
    for spans, (lon, lat) in zip(joined, places, strict=True):
        own = sorted(islice(keys, len(spans)))
        geometry = {"type": "MultiLineString", "coordinates": list(islice(drawn, len(spans)))}
        metres = sum(end - start for start, end in spans)
        results.append(Extent(metres, {key[0] for key in own}, own, (lat, lon), geometry))
    return results


def _joined(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and joined[-1][1] == start:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined
