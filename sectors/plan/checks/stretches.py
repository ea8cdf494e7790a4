"""Cuts the tracks wherever the serving cell or the sectors change, or another track joins."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import shapely

from sectors.plan.atlas import Atlas, Layer
from sectors.plan.braking import DEFAULT_SPEED
from sectors.plan.checks.groups import roots
from sectors.plan.track_graph import GAP
from sectors.plan.track_lines import Lines

STEP = 100  # metres between the places at which the serving cell is judged
_NONE = -1


class Stretch(NamedTuple):
    track: int
    start: float  # chainage
    end: float
    nodes: tuple[int, int]  # stretches that meet share a node
    cell: int | None  # serving: of the cells that cover it, the one with the nearest mast
    sectors: frozenset[int]
    seconds: float  # to run through it at line speed


def cut(atlas: Atlas, lines: Lines, drawn: Layer, joints: Any = None) -> list[Stretch]:
    """`joints` are those of the `TrackGraph`, for a caller that has them."""
    if not len(lines.track):
        return []
    joints = (lines.joints(GAP) if joints is None else joints).round(1)
    crossings = lines.crossings(np.append(atlas.cells.tree.geometries, drawn.tree.geometries))
    marks = np.unique(np.concatenate([joints.ravel(), crossings.round(1)]))
    inside = lines.line_at(marks[:-1]) == lines.line_at(marks[1:])
    starts, ends = marks[:-1][inside], marks[1:][inside]

    middles = shapely.STRtree(shapely.points(lines.xy((starts + ends) / 2)))
    cell, covered = middles.query(atlas.cells.tree.geometries, predicate="intersects")
    sector, held = middles.query(drawn.tree.geometries, predicate="intersects")
    sectors = _sectors(atlas, (held, drawn.ids[sector]), (covered, atlas.cells.ids[cell]))

    stretches: list[Stretch] = []
    node = roots(map(tuple, _node(joints).tolist()))
    parent, starts, ends, serving = _served(atlas, lines, (starts, ends), covered, cell)
    columns = parent, lines.track[lines.line_at(starts)], starts, ends, serving
    paces = {t.id: 3.6 / (t.speed or DEFAULT_SPEED) for t in atlas.content.tracks.values()}
    nothing: frozenset[int] = frozenset()
    rows = zip(*(c.tolist() for c in (*columns, _node(starts), _node(ends))), strict=True)
    for index, track, start, end, server, head, tail in rows:
        server, within = None if server == _NONE else server, sectors.get(index, nothing)
        if stretches and head not in node:
            last = stretches[-1]
            if last.cell == server and last.sectors == within:
                start, head = last.start, stretches.pop().nodes[0]
        nodes, seconds = (node.get(head, head), node.get(tail, tail)), (end - start) * paces[track]
        stretches.append(Stretch(track, start, end, nodes, server, within, seconds))
    return stretches


def _node(chainage: Any) -> Any:
    return np.rint(chainage * 10).astype(np.int64)


def _sectors(atlas: Atlas, held: Any, covered: Any) -> dict[int, frozenset[int]]:
    """A sector with no geometry lies wherever one of its cells reaches."""
    undrawn = {
        cell: [sector.id for sector in sectors if not sector.geometry]
        for cell, sectors in atlas.content.sectors_of_cell.items()
    }
    sectors = defaultdict(list)
    for index, sector in np.column_stack(held).tolist():
        sectors[index].append(sector)
    if any(undrawn.values()):
        for index, cell in np.column_stack(covered).tolist():
            sectors[index] += undrawn.get(cell, ())
    alike: dict[frozenset[int], frozenset[int]] = {}  # neighbours share one set, which saves memory
    return {index: alike.setdefault(s := frozenset(ids), s) for index, ids in sectors.items()}


def _served(atlas: Atlas, lines: Lines, spans: Any, covered: Any, cell: Any) -> Any:
    """Divides each span where its nearest mast changes: parent span, start, end, cell id."""
    starts, ends = spans
    contested = np.bincount(covered, minlength=len(starts)) > 1
    counts = np.where(contested, np.ceil((ends - starts) / STEP), 1).astype(np.int64)
    parent, first = np.repeat(np.arange(len(starts)), counts), np.cumsum(counts) - counts
    step = ((ends - starts) / counts)[parent]
    begins = starts[parent] + (np.arange(len(parent)) - first[parent]) * step

    # One row for each step and each cell that covers it.
    repeats = counts[covered]
    at = np.repeat(first[covered] - np.cumsum(repeats) + repeats, repeats)
    at += np.arange(len(at))
    candidate = np.repeat(cell, repeats)
    distance = np.hypot(*(lines.xy(begins + step / 2)[at] - atlas.masts[candidate]).T)
    least = np.full(len(parent), np.inf)
    np.minimum.at(least, at, distance)
    nearest = distance == least[at]
    serving = np.full(len(parent), _NONE)
    np.maximum.at(serving, at[nearest], atlas.cells.ids[candidate[nearest]])

    kept = (np.diff(parent, prepend=-1) != 0) | (np.diff(serving, prepend=_NONE) != 0)
    parent, begins = parent[kept], begins[kept]
    last = np.diff(parent, append=-1) != 0
    return parent, begins, np.where(last, ends[parent], np.roll(begins, -1)), serving[kept]
