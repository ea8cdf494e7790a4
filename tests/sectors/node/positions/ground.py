"""Two parallel lines 300 m apart in one cell. The northern changes sector half way along.

y = 300   North: West (1) to x = 5100, East (3) from x = 4900
y = 0     South (2)
"""

import shapely

from sectors.plan.atlas import Atlas
from sectors.plan.content import Content, PlannedBalise, PlannedCell, PlannedSector, PlannedTrack

_FRAME = Atlas(Content(cells={1: PlannedCell(1, "", 1, 1, lat=52, lon=5)}))


def at(x, y):
    return dict(zip(("lat", "lon"), _FRAME.place(x, y), strict=True))


def box(*bounds):
    return _FRAME.to_geojson(shapely.box(*bounds))


def line(*points):
    return _FRAME.to_geojson(shapely.LineString(points))


def by_id(*parts):
    return {part.id: part for part in parts}


def parallel_lines():
    return Content(
        cells=by_id(
            PlannedCell(1, "", 1, 1, "West", **at(0, 0), range=4000),
            PlannedCell(2, "", 1, 2, "East", **at(7000, 0), range=4000),
            PlannedCell(3, "", 1, 3, "Afield", **at(0, 30_000), range=1000),
        ),
        tracks=by_id(
            PlannedTrack(1, "North", "", line((0, 300), (9000, 300))),
            PlannedTrack(2, "South", "", line((0, 0), (9000, 0))),
        ),
        balises=by_id(PlannedBalise(1, "B1", "", **at(1000, 0), track=2)),
        sectors=by_id(
            PlannedSector(1, "West", 1, box(-100, 200, 5100, 400), [1, 2]),
            PlannedSector(2, "South", 2, box(-100, -150, 9100, 150), [1, 2]),
            PlannedSector(3, "East", 3, box(4900, 200, 9100, 400), [2]),
        ),
    )
