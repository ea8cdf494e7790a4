"""Proposes a sector for each route: the route, and every approach to it."""

from collections import Counter
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely

from sectors.plan.content import Geometry
from sectors.plan.proposal.ground import Ground
from sectors.plan.proposal.routes import routes
from sectors.plan.track_graph import STEP

HALF_WIDTH = 100  # metres of ground on each side of the track
_TOLERANCE = 15  # metres by which an outline may cut a curve
_NAME = 100  # characters, which leaves room for a number


@dataclass(slots=True)
class NewSector:
    name: str
    nodes: set[int]
    cells: set[int]


def propose_sectors(ground: Ground) -> list[NewSector]:
    """Leaves out a route that no cell of ours serves, since nothing could broadcast it."""
    content, found = ground.survey.content, []
    taken = {sector.name.lower() for sector in content.sectors.values()}
    for route in routes(ground, _settled(ground)):
        if all(content.cells[cell].network for cell in ground.cells_at(route)):
            continue
        nodes = ground.approaches(route)
        # The outline also holds a little of each line that crosses, whose cells must broadcast it.
        _, held = ground.tree.query(_spine(ground, nodes), "dwithin", distance=HALF_WIDTH + STEP)
        name = _unused(_name(ground, route)[:_NAME].strip(), taken)
        found.append(NewSector(name, nodes, ground.cells_at(set(held.tolist()))))
    return found


def outline(ground: Ground, sector: NewSector) -> Geometry:
    spine = shapely.GeometryCollection(_spine(ground, sector.nodes))
    for metres in range(HALF_WIDTH, HALF_WIDTH + 20, 2):
        geometry = ground.atlas.to_geojson(spine.buffer(metres, quad_segs=2).simplify(5))
        # Rounding to degrees can make edges cross where two lines all but touch.
        if ground.atlas.to_metres(geometry).is_valid:
            break
    return geometry


def _spine(ground: Ground, nodes: set[int]) -> list[shapely.Geometry]:
    return list(shapely.simplify(ground.lines_through(nodes), _TOLERANCE))


def _settled(ground: Ground) -> set[int]:
    """The nodes from which a call in one of the planner's sectors already warns every train."""
    settled: set[int] = set()
    for key, shape in ground.atlas.sectors.shapes.items():
        cells = set(ground.survey.content.sectors[key].cells)
        inside = ground.tree.query(shape, predicate="intersects").tolist()
        held = {node for node in inside if ground.cells_at([node]) <= cells}
        missed = ground.approaches(held, slack=0) - held
        longest = max((ground.stopping[node] for node in missed), default=0)
        settled |= held - ground.graph.within(missed, longest).keys()
    return settled


def _name(ground: Ground, route: set[int]) -> str:
    """The name of most of its track, or else those of its outermost cells, or else a `ref`."""
    graph, content, nodes = ground.graph, ground.survey.content, sorted(route)
    tracks = [content.tracks[key] for key in graph.lines.track[graph.line[nodes]].tolist()]
    if names := Counter(track.name for track in tracks if track.name):
        return names.most_common(1)[0][0]
    axis = np.ptp(graph.xy[nodes], axis=0).argmax()
    along = sorted(nodes, key=lambda node: graph.xy[node, axis])
    cells = (content.cells[key] for node in along for key in sorted(ground.cells_at([node])))
    if places := [cell.name for cell in cells if cell.name]:
        return " – ".join(dict.fromkeys([places[0], places[-1]]))
    return f"Track {Counter(track.ref for track in tracks).most_common(1)[0][0]}"


def _unused(name: str, taken: set[str]) -> str:
    numbered = (f"{name} ({number})" if number > 1 else name for number in count(1))
    name = next(choice for choice in numbered if choice.lower() not in taken)
    taken.add(name.lower())
    return name
