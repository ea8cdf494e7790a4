"""All tracks laid end to end, so that one number, the chainage, names any place on them."""

from typing import Any

import numpy as np
import shapely

from sectors.plan.atlas import Layer

JOIN = 15  # metres within which the end of a track meets another
_SPACER = 10  # metres of chainage between one line and the next
_TOLERANCE = 1  # metres; surveyed tracks have far more vertices than a check needs


class Lines:
    """A line is a track, or one part of a track that has several."""

    def __init__(self, tracks: Layer) -> None:
        parts, owner = shapely.get_parts(tracks.tree.geometries, return_index=True)
        usable = (shapely.get_type_id(parts) == 1) & (shapely.length(parts) > 0)
        self._drawn = parts[usable]
        self._shapes = shapely.simplify(self._drawn, _TOLERANCE)
        self._tree = shapely.STRtree(self._shapes)
        self.track = tracks.ids[owner[usable]]
        self._xy, self._line = shapely.get_coordinates(self._shapes, return_index=True)
        lengths = shapely.length(self._shapes)
        self.starts = np.cumsum(np.ceil(lengths) + _SPACER) - np.ceil(lengths) - _SPACER
        self.ends = self.starts + lengths
        steps = np.hypot(*np.diff(self._xy, axis=0, prepend=self._xy[:1]).T)
        run = np.cumsum(steps)
        first = np.searchsorted(self._line, self._line)
        self._chainage = run - run[first] + self.starts[self._line]

    def line_at(self, chainage: Any) -> Any:
        return np.searchsorted(self.starts, chainage + _SPACER / 2) - 1

    def xy(self, chainage: Any) -> Any:
        return np.column_stack([np.interp(chainage, self._chainage, axis) for axis in self._xy.T])

    def between(self, start: float, end: float) -> shapely.LineString:
        low, high = np.searchsorted(self._chainage, (start, end))
        chainage, xy = self._chainage[max(low - 1, 0) : high + 1], self._xy[max(low - 1, 0) :]
        ends = [np.interp((start, end), chainage, axis) for axis in xy[: len(chainage)].T]
        first, last = np.column_stack(ends)
        return shapely.LineString(np.vstack([first, self._xy[low:high], last]))

    def spans(self, starts: Any, ends: Any) -> Any:
        """`between` for many spans at once."""
        low = np.searchsorted(self._chainage, starts, side="right")
        counts = np.maximum(np.searchsorted(self._chainage, ends) - low, 0) + 2
        span, first = np.repeat(np.arange(len(low)), counts), np.cumsum(counts) - counts
        vertex = np.arange(len(span)) - first[span] + low[span] - 1
        xy = self._xy[np.clip(vertex, 0, len(self._xy) - 1)]
        xy[first], xy[first + counts - 1] = self.xy(starts), self.xy(ends)
        return shapely.linestrings(xy, indices=span)

    def crossings(self, areas: Any) -> Any:
        """Every chainage at which a line meets the outline of an area."""
        first = np.flatnonzero(self._line[:-1] == self._line[1:])
        segments: Any = shapely.linestrings(np.stack([self._xy[first], self._xy[first + 1]], 1))
        outlines = shapely.boundary(areas)
        outline, segment = shapely.STRtree(segments).query(outlines, predicate="intersects")
        met = shapely.intersection(segments[segment], outlines[outline])
        xy, pair = shapely.get_coordinates(met, return_index=True)
        vertex = first[segment[pair]]
        return self._chainage[vertex] + np.hypot(*(xy - self._xy[vertex]).T)

    def near(self, points: Any, within: float) -> tuple[Any, Any]:
        """For each line so near a point: the point's index, and the line's nearest chainage."""
        point, line = self._tree.query(points, "dwithin", distance=within)
        return point, self._locate(line, points[point])

    def joints(self, within: float = JOIN) -> Any:
        """Returns the pairs of chainages where tracks join: at an end, or at a shared vertex.

        Tracks that merely cross are taken to do so on a bridge.
        """
        if not len(self.track):
            return np.empty((0, 2))
        ends = np.concatenate([self.starts, self.ends])
        end, met = self.near(shapely.points(self.xy(ends)), within)
        pairs = [np.column_stack([ends[end], met])]

        xy, owner = shapely.get_coordinates(self._drawn, return_index=True)
        order = np.lexsort(xy.T)
        xy, owner = xy[order], owner[order]
        same = np.flatnonzero((xy[1:] == xy[:-1]).all(axis=1) & (owner[1:] != owner[:-1]))
        shared = shapely.points(xy[same])
        pairs.append(np.column_stack([self._locate(owner[same + n], shared) for n in (0, 1)]))
        pairs.append(np.column_stack([self.starts, self.ends])[shapely.is_closed(self._shapes)])
        return np.concatenate(pairs)

    def _locate(self, lines: Any, points: Any) -> Any:
        return self.starts[lines] + shapely.line_locate_point(self._shapes[lines], points)
