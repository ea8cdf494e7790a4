"""How much of the track around a train each sector holds, for many trains at once. No Django."""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from sectors.plan.atlas import Atlas

AROUND = 2000  # metres of track each way

# The surroundings are the polygon that shapely's `buffer` draws, with a corner on each axis.
_SIDES = 64
_BEARINGS = (np.arange(_SIDES) + 0.5) * 2 * np.pi / _SIDES
_NORMALS = np.array([np.cos(_BEARINGS), np.sin(_BEARINGS)])
_TO_SIDE = AROUND * np.cos(np.pi / _SIDES)
_AT_ONCE = 500  # pairs of a train and a sector, which bounds the memory
_SEGMENTS: WeakKeyDictionary[Atlas, dict[tuple[int, int], Any]] = WeakKeyDictionary()


def nearest_tracks(atlas: Atlas, spots: Any) -> list[int | None]:
    """For each spot, the nearest track around it; of two as near, that with the lower id."""
    layer = atlas.tracks
    rows, found = layer.tree.query(spots, predicate="dwithin", distance=AROUND)
    distances, keys = shapely.distance(spots[rows], layer.tree.geometries[found]), layer.ids[found]
    nearest_last = np.lexsort((keys, distances))[::-1]
    tracks = dict(zip(rows[nearest_last].tolist(), keys[nearest_last].tolist(), strict=True))
    return [tracks.get(row) for row in range(len(spots))]


def metres_held(atlas: Atlas, centres: Any, pairs: Sequence[tuple[int, int]]) -> list[int]:
    """For each pair of a track and a sector, around its row of x and y in `centres`."""
    metres: list[int] = []
    for start in range(0, len(pairs), _AT_ONCE):
        parts = [_segments(atlas, *pair) for pair in pairs[start : start + _AT_ONCE]]
        owners = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        segments = np.concatenate(parts)
        lengths = _clipped(segments[:, :2] - centres[start + owners], segments[:, 2:])
        metres += map(round, np.bincount(owners, lengths, len(parts)).tolist())
    return metres


def _segments(atlas: Atlas, track: int, sector: int) -> Any:
    """The straight pieces of the track within the sector: x and y of the start, and of the step."""
    known = _SEGMENTS.setdefault(atlas, {})
    if (track, sector) not in known:
        held = atlas.tracks.shapes[track].intersection(atlas.sectors.shapes[sector])
        xy, part = shapely.get_coordinates(shapely.get_parts(held), return_index=True)
        known[track, sector] = np.hstack([xy[:-1], np.diff(xy, axis=0)])[part[:-1] == part[1:]]
    return known[track, sector]


def _clipped(starts: Any, steps: Any) -> Any:
    """The length of each segment within the surroundings of the origin."""
    lengths, first, last = np.hypot(*steps.T), np.hypot(*starts.T), np.hypot(*(starts + steps).T)
    inside = np.maximum(first, last) <= _TO_SIDE
    doubtful = ~inside & (first + last - lengths <= 2 * AROUND)
    # Cyrus and Beck: a segment is inside between the last side it enters and the first it leaves.
    room, speed = _TO_SIDE - _outwards(starts[doubtful]), _outwards(steps[doubtful])
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = room / speed
    enters = np.where(speed < 0, crossing, 0).max(axis=1, initial=0)
    leaves = np.where(speed > 0, crossing, 1).min(axis=1, initial=1)
    alongside = ((speed == 0) & (room < 0)).any(axis=1)
    shares = inside.astype(float)
    shares[doubtful] = np.where(alongside, 0, np.maximum(leaves - enters, 0))
    return lengths * shares


def _outwards(xy: Any) -> Any:
    """Each row's extent towards each side. A matrix product would start BLAS's threads."""
    return xy[:, :1] * _NORMALS[0] + xy[:, 1:] * _NORMALS[1]
