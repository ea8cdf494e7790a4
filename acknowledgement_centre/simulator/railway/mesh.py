"""A railway of any size: curved lines between three-way junctions, some with a loop alongside."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from math import isqrt
from typing import Any

import numpy as np
import shapely

from acknowledgement_centre.simulator.railway.drawing import Board, cells_reaching
from acknowledgement_centre.simulator.railway.sector_identities import identities_for
from sectors.plan.content import (
    CallArea,
    Content,
    PlannedBalise,
    PlannedCell,
    PlannedSector,
    PlannedTrack,
)

CELLS_PER_LAC = 250
MOST_CELLS = 80_000  # each has an area, and national area numbers run from 10000 to 89999
_CENTRE = (51.0, 10.0)
_SPACING = 4000  # metres between masts, on average
_JUNCTION = 3000  # metres of each line that belong to a junction's sector
_OVERLAP = 1900  # metres past each end of a sector: the stopping distance at 160 km/h
_LOOP_EVERY = 5
_HALF_WIDTH = 100


@dataclass
class _Sketch:
    """In metres. The first masts and sectors are the junctions'."""

    masts: list[Any]
    ranges: list[float]
    spines: list[Any] = field(default_factory=list)  # the track of each sector
    tracks: list[Any] = field(default_factory=list)
    chains: list[list[int]] = field(default_factory=list)  # the cells along each line


def national(cells: int = 4000, sectors: int = 3000, seed: int = 0) -> Content:
    """Exactly so many cells and sectors, and for each cell an area of it and its neighbours.

    With more sectors than cells, nine identities may not do. Some sectors then have none.
    """
    if not 10 <= cells <= MOST_CELLS or sectors < 4:
        raise ValueError(f"A railway has 10 to {MOST_CELLS:,} cells, and at least 4 sectors.")
    random = np.random.default_rng(seed)
    sketch, board = _sketch(cells, sectors, random), Board(*_CENTRE)
    ranges = np.round(sketch.ranges, -1).astype(int)
    grounds = list(shapely.buffer(sketch.spines, _HALF_WIDTH, quad_segs=1))
    members = cells_reaching(grounds, sketch.masts, ranges)
    areas = _areas(sketch.chains)
    identities = identities_for(sketch.spines, members, areas)
    sites = zip(board.degrees(sketch.masts).tolist(), ranges.tolist(), strict=True)
    middles = shapely.line_interpolate_point(sketch.tracks, 0.5, normalized=True)
    speeds = random.choice([80, 100, 120, 140, 160], len(sketch.tracks)).tolist()
    return Content(
        {
            n: PlannedCell(n, "", *_lac_and_ci(n), f"Cell {n}", lat, lon, reach)
            for n, ((lon, lat), reach) in enumerate(sites, 1)
        },
        {
            n: PlannedTrack(n, f"T{n}", f"Line {n}", geometry, speeds[n - 1])
            for n, geometry in enumerate(board.geojson(sketch.tracks), 1)
        },
        {
            n: PlannedBalise(n, f"B{n}", "", lat, lon, n)
            for n, (lon, lat) in enumerate(
                board.degrees(shapely.get_coordinates(middles)).tolist(), 1
            )
        },
        {
            n: PlannedSector(n, f"Sector {n}", identities[n - 1], geometry, members[n - 1])
            for n, geometry in enumerate(board.geojson(grounds), 1)
        },
        areas,
    )


def _lac_and_ci(cell: int) -> tuple[int, int]:
    lac, ci = divmod(cell - 1, CELLS_PER_LAC)
    return lac + 1, ci + 1


def _honeycomb(wanted: int) -> tuple[Any, list[tuple[int, int]]]:
    """About so many junctions, one unit apart, and the pairs that a line joins."""
    rows = max(1, isqrt(wanted * 4 // 7))
    columns = max(2, wanted // rows)
    row, column = np.divmod(np.arange(rows * columns), columns)
    up = (row + column) % 2 == 0
    spots = np.column_stack([column * 3**0.5 / 2, row * 1.5 + up * 0.5])
    pairs = [(n, n + 1) for n in range(len(spots)) if column[n] + 1 < columns]
    pairs += [(n, n + columns) for n in range(len(spots) - columns) if up[n]]
    return spots - spots.mean(axis=0), sorted(pairs)


def _shares(total: int, weights: Any) -> list[int]:
    """Whole numbers in proportion to the weights, which add up to the total."""
    return list(np.diff(np.round(np.cumsum([0, *weights]) / sum(weights) * total)).astype(int))


def _sketch(cells: int, sectors: int, random: np.random.Generator) -> _Sketch:
    spots, pairs = _honeycomb(min(cells // 10, sectors // 4))
    spots += random.uniform(-0.16, 0.16, spots.shape)
    spots *= _SPACING * ((cells - len(spots)) / len(pairs) + 1)
    lengths = [float(np.hypot(*(spots[b] - spots[a]))) for a, b in pairs]
    loops = range(_LOOP_EVERY // 2, len(pairs), _LOOP_EVERY)
    masts = _shares(cells - len(spots), lengths)
    pieces = _shares(sectors - len(spots) - len(loops) - len(pairs), lengths)
    sketch = _Sketch(list(spots), [0.0] * len(spots))
    stubs = defaultdict(list)
    for n, (a, b) in enumerate(pairs):
        line = _Line(spots[a], spots[b], *random.uniform(-1, 1, 2))
        sketch.tracks.append(shapely.linestrings(line.between(0, 1)))
        first, reach = len(sketch.masts), 0.72 * lengths[n] / (masts[n] + 1)
        sketch.masts += list(line.at(np.linspace(0, 1, masts[n] + 2)[1:-1]))
        sketch.ranges += [reach] * masts[n]
        sketch.chains.append([a + 1, *range(first + 1, len(sketch.masts) + 1), b + 1])
        stub, overlap = _JUNCTION / lengths[n], _OVERLAP / lengths[n]
        for junction, ends in ((a, (0, stub + overlap)), (b, (1 - stub - overlap, 1))):
            sketch.ranges[junction] = max(sketch.ranges[junction], reach)
            stubs[junction].append(line.between(*ends))
        cuts = np.linspace(stub, 1 - stub, pieces[n] + 2)
        for since, until in zip(cuts - overlap, cuts[1:] + overlap, strict=False):
            sketch.spines.append(shapely.linestrings(line.between(since, until)))
        if n in loops:
            sketch.tracks.append(shapely.linestrings(line.loop()))
            around = (line.between(at - 2 * overlap, at + 2 * overlap) for at in line.LOOP_ENDS)
            sketch.spines.append(shapely.MultiLineString([line.loop(), *around]))
    sketch.spines[:0] = [shapely.MultiLineString(stubs[n]) for n in range(len(spots))]
    return sketch


class _Line:
    """A gentle curve between two junctions. Places on it run from 0 to 1."""

    LOOP_ENDS = (12 / 32, 20 / 32)
    _KNOTS = np.linspace(0, 1, 33)

    def __init__(self, start: Any, end: Any, bow: float, wave: float) -> None:
        t, along = self._KNOTS[:, None], end - start
        across = np.array([-along[1], along[0]])
        swing = 0.07 * bow * np.sin(np.pi * t) + 0.035 * wave * np.sin(2 * np.pi * t)
        self._points = start + t * along + swing * across
        self._side = across / np.hypot(*across)

    def at(self, places: Any) -> Any:
        return np.column_stack([np.interp(places, self._KNOTS, axis) for axis in self._points.T])

    def between(self, since: float, until: float) -> Any:
        knots = self._KNOTS
        return self.at([since, *knots[(knots > since) & (knots < until)], until])

    def loop(self) -> Any:
        offsets = np.array([0, 300, 400, 400, 400, 400, 400, 300, 0])[:, None]
        return self._points[12:21] + offsets * self._side


def _areas(chains: list[list[int]]) -> dict[int, CallArea]:
    around: dict[int, set[int]] = defaultdict(set)
    for chain in chains:
        for one, other in pairwise(chain):
            around[one] |= {one, other}
            around[other] |= {one, other}
    return {
        n: CallArea(n, str(9999 + n), f"Around cell {n}", ["299"], False, sorted(around[n]), [n])
        for n in sorted(around)
    }
