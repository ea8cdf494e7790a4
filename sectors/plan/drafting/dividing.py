"""What sectors become when they are merged or split. No Django."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sectors.plan.atlas import Atlas, mended
from sectors.plan.braking import Braking
from sectors.plan.content import Content, Geometry, PlannedSector
from sectors.plan.drafting.drawing import cells_covering
from sectors.plan.track_graph import GAP, TrackGraph

_SPARE = 1.05  # of a stopping distance, since a disc is drawn as a polygon inside it
_FAR = 3_000_000  # metres; further than any sector reaches


def merged(content: Content, sectors: Sequence[PlannedSector]) -> PlannedSector:
    """The first sector, with the ground and the cells of them all."""
    cells = sorted({cell for sector in sectors for cell in sector.cells})
    identity = next((sector.identity for sector in sectors if sector.identity), None)
    geometry = None
    if any(sector.geometry for sector in sectors):
        atlas = _atlas(content, sectors)
        if grounds := list(atlas.sectors.shapes.values()):
            geometry = _outline(atlas, shapely.union_all(grounds))
    return sectors[0]._replace(identity=identity, geometry=geometry, cells=cells)


def halves(
    content: Content, sector: PlannedSector, line: Sequence[Sequence[float]], braking: Braking
) -> tuple[PlannedSector, PlannedSector]:
    """Cuts a sector along the straight line through two positions. Raises ValueError.

    Wherever a train can cross the cut, each half reaches a stopping distance into the other, so
    that a call still warns every train that the whole sector did. The larger half comes first.
    """
    atlas = _atlas(content, [sector])
    ground = atlas.sectors.shapes.get(sector.id)
    if ground is None:
        raise ValueError(f"“{sector.name}” has no outline and no cell with a position to divide.")
    cut, *sides = _sides(np.array([atlas.xy(lat, lon) for lon, lat in line]))
    parts = sorted((ground & side for side in sides), key=lambda part: -part.area)
    if parts[1].area < 1:
        raise ValueError(f"The line does not cross “{sector.name}”.")
    shared = ground & _crossings(atlas, ground, cut, sides[0], braking)
    grounds = [part | shared for part in parts]
    if any(each.area > 0.999 * ground.area for each in grounds):
        raise ValueError(
            "Each half must reach a stopping distance past the cut, so one would be the whole "
            "sector. Cut nearer the middle, or between two lines."
        )
    own = set(sector.cells)
    reaching = [own.intersection(cells_covering(atlas, each)) for each in grounds]
    unplaced = own.difference(*reaching)  # nothing says where these serve, so both keep them
    first, second = (
        sector._replace(
            geometry=_outline(atlas, each) if sector.geometry else None,
            cells=sorted(cells | unplaced),
        )
        for each, cells in zip(grounds, reaching, strict=True)
    )
    if not sector.geometry and sector.cells in (first.cells, second.cells):
        raise ValueError("One half would need every cell. Draw an outline first, and split that.")
    return first, second._replace(identity=None)


def _atlas(content: Content, sectors: Sequence[PlannedSector]) -> Atlas:
    return Atlas(replace(content, sectors={sector.id: sector for sector in sectors}))


def _sides(ends: Any) -> tuple[BaseGeometry, BaseGeometry, BaseGeometry]:
    """The line through two points, and the ground to its left and to its right."""
    length = np.hypot(*(ends[1] - ends[0]))
    if not 1 <= length < _FAR:
        raise ValueError("Give two different places near the sector for the line.")
    along = (ends[1] - ends[0]) / length * _FAR
    across, start, end = np.array([-along[1], along[0]]), ends[0] - along, ends[0] + along
    left, right = (shapely.Polygon([start, end, end + to, start + to]) for to in (across, -across))
    return shapely.LineString([start, end]), left, right


def _crossings(
    atlas: Atlas, ground: BaseGeometry, cut: BaseGeometry, left: BaseGeometry, braking: Braking
) -> BaseGeometry:
    """The ground within a stopping distance of each place where a train can cross the cut."""
    tracks = atlas.tracks
    speeds = {atlas.content.tracks[key].speed for key in tracks.near(ground)}
    if not speeds:
        return shapely.Polygon()
    reach = max(map(braking.stopping_distance, speeds)) * _SPARE + GAP
    places = [tracks.shapes[key] & cut for key in tracks.near(ground, reach)]
    graph = TrackGraph(atlas)
    if len(graph.joints):
        one, other = (graph.lines.xy(chainages) for chainages in graph.joints.T)
        bridged = shapely.contains_xy(left, *one.T) != shapely.contains_xy(left, *other.T)
        places += list(shapely.points(one[bridged]))
    return shapely.union_all(places).buffer(reach, quad_segs=4)


def _outline(atlas: Atlas, shape: BaseGeometry) -> Geometry:
    """Drops the lines and points that cutting can leave, and mends what rounding breaks."""
    polygons = [part for part in shapely.get_parts(shape) if part.area]
    degrees = shapely.transform(shapely.union_all(polygons), atlas.degrees)
    return dict(json.loads(shapely.to_geojson(mended({0: degrees})[0])))
