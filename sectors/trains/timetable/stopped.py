"""How many trains an emergency call would stop, with and without eREC. No Django.

Every train of the timetable is taken to call once a minute, and the other trains are counted. The
assumptions are those of `sectors.plan.who_would_stop`.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from sectors.node.positions.sector_lists import Position, resolve_all
from sectors.plan.atlas import Atlas
from sectors.plan.content import CallArea, Content
from sectors.plan.track_graph import TrackGraph
from sectors.plan.who_would_stop import TRAIN_EMERGENCY
from sectors.trains.timetable.runs import Moments
from sectors.trains.wire.gtfs_schedule import DAY

INTERVAL = 60  # seconds between the calls of one train
ON_TRACK = 500  # metres from a track, within which a train is taken to be on it
_PIECE = 20  # nodes, or about 2 km, that the map shows in one colour


class Piece(NamedTuple):
    """A piece of track, and the calls raised on it, as indexes into the moments."""

    line: list[list[float]]  # longitude and latitude
    calls: Any


@dataclass(frozen=True, slots=True)
class Stopped:
    """The arrays have an entry for each of the moments."""

    on_track: Any
    carried: Any  # whether a cell and an area would carry the call
    plain: Any  # other trains that it would stop without eREC
    erec: Any
    pieces: list[Piece]


def trains_stopped(atlas: Atlas, moments: Moments) -> Stopped:
    graph, count = TrackGraph(atlas), len(moments.tick)
    node = _nodes(atlas, graph, moments)
    carried, plain, erec = np.zeros(count, bool), np.zeros(count, int), np.zeros(count, int)
    if not len(placed := np.flatnonzero(node >= 0)):
        return Stopped(node >= 0, carried, plain, erec, [])
    nodes, place = np.unique(node[placed], return_inverse=True)
    spots = [atlas.place(x, y) for x, y in graph.xy[nodes].tolist()]
    radios = resolve_all(atlas, [Position(lat=lat, lon=lon, accuracy=0) for lat, lon in spots])
    lists = [[int(digit) for digit in radio.sectors.rstrip("0")] for radio in radios]
    calling = np.array([held[0] if held else 0 for held in lists])[place]
    # Bit 0 is the identity that selects every radio, and a radio with no sector joins every call.
    joins = np.array([sum(1 << i for i in held) | 1 if held else -1 for held in lists])[place]

    origin = _origins(atlas.content)
    area_of = np.array([origin.get(radio.cell_id or 0, -1) for radio in radios])[place]
    cell, covered = shapely.STRtree(shapely.points(graph.xy[nodes][place])).query(
        atlas.cells.tree.geometries, predicate="intersects"
    )
    in_cell, tick = _grouped(atlas.cells.ids[cell], covered), moments.tick[placed]
    for key, callers in _grouped(area_of, np.arange(len(placed))).items():
        if area := atlas.content.areas.get(key):
            reached = np.unique(np.concatenate([callers, *_held(area, in_cell)]))
            carried[placed[callers]] = True
            plain[placed[callers]] = _others(tick[reached], tick[callers])
            for identity, some in _grouped(calling[callers], callers).items():
                joining = reached[joins[reached] >> identity & 1 == 1]
                erec[placed[some]] = _others(tick[joining], tick[some])
    return Stopped(node >= 0, carried, plain, erec, _pieces(atlas, graph, node[placed], placed))


def _nodes(atlas: Atlas, graph: TrackGraph, moments: Moments) -> Any:
    """The node nearest to each train, or -1."""
    node = np.full(len(moments.tick), -1)
    if len(graph.lines.track) and len(node):
        places = {"type": "MultiPoint", "coordinates": np.c_[moments.lon, moments.lat].tolist()}
        trains = shapely.get_parts(atlas.to_metres(places))
        tree = shapely.STRtree(shapely.points(graph.xy))
        train, nearest = tree.query_nearest(trains, max_distance=ON_TRACK, all_matches=False)
        node[train] = nearest
    return node


def _origins(content: Content) -> dict[int, int]:
    """The area of each cell's calls. Where no area states it, the smallest that holds the cell."""
    areas = [area for area in content.areas.values() if TRAIN_EMERGENCY in area.group_ids]
    silent = sorted((a for a in areas if not a.originating_cells), key=lambda a: -len(a.cells))
    guessed = {cell: area.id for area in silent for cell in area.cells}
    return guessed | {cell: area.id for area in areas for cell in area.originating_cells}


def _held(area: CallArea, in_cell: dict[int, Any]) -> list[Any]:
    return [in_cell[cell] for cell in area.cells if cell in in_cell]


def _others(stopped: Any, calls: Any) -> Any:
    """For the tick of each call, the trains stopped at that tick, less the caller."""
    return np.bincount(stopped, minlength=DAY // INTERVAL)[calls] - 1


def _grouped(keys: Any, values: Any) -> dict[int, Any]:
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(values[order], starts[1:]), strict=False))


def _pieces(atlas: Atlas, graph: TrackGraph, nodes: Any, calls: Any) -> list[Piece]:
    first = np.searchsorted(graph.line, graph.line[nodes])
    starts = _grouped(nodes - (nodes - first) % _PIECE, calls)
    pieces = []
    for start, raised in starts.items():
        end = min(start + _PIECE + 1, np.searchsorted(graph.line, graph.line[start], "right"))
        # The last node of a line may begin a piece, which then reaches one node back.
        line = shapely.LineString(graph.xy[min(start, end - 2) : end]).simplify(10)
        pieces.append(Piece(atlas.to_geojson(line)["coordinates"], raised))
    return pieces
