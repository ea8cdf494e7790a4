"""Help with drawing: an outline around tracks, and the cells for a sector or an area. No Django."""

from collections.abc import Collection

import shapely
from shapely.geometry.base import BaseGeometry

from sectors.plan.atlas import Atlas
from sectors.plan.checks import calls
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content, Geometry, PlannedTrack

MAX_BUFFER = 10_000  # metres


def buffer_tracks(tracks: list[PlannedTrack], metres: float) -> Geometry:
    """The ground within `metres` of the tracks, with few enough corners to reshape by hand."""
    atlas = Atlas(Content(tracks={track.id: track for track in tracks}))
    outlines = shapely.buffer(list(atlas.tracks.shapes.values()), metres, quad_segs=3)
    return atlas.to_geojson(shapely.union_all(outlines).simplify(metres / 10))


def suggest_cells(atlas: Atlas, geometry: Geometry) -> list[int]:
    """The cells that cover track inside the outline; where it holds no track, any of its ground."""
    return cells_covering(atlas, shapely.make_valid(atlas.to_metres(geometry)))


def cells_covering(atlas: Atlas, outline: BaseGeometry) -> list[int]:
    """As `suggest_cells`, for a shape in metres."""
    stretches = [atlas.tracks.shapes[track] & outline for track in atlas.tracks.near(outline)]
    wanted = [stretch for stretch in stretches if stretch.length] or [outline]
    return sorted({cell for shape in wanted for cell in atlas.cells.near(shape)})


def cells_to_warn(survey: Survey, callers: Collection[int]) -> list[int]:
    """The other cells that an area needs, if calls from these are to keep the warning distance."""
    stretches, own = survey.stretches, set(callers)
    served = [index for cell in sorted(own) for index in survey.served_by.get(cell, ())]
    if not served:
        return []
    nearby: set[int] = set()

    def note(index: int) -> bool:
        if (cell := stretches[index].cell) is not None:
            nearby.add(cell)
        return False

    def needed(cell: int) -> bool:
        exposure = survey.approaches.expose(served, lambda index: stretches[index].cell == cell)
        return any(any(calls.too_short(stretches[index], [exposure])) for index in served)

    survey.approaches.expose(served, note)  # asks about every stretch that is near enough to count
    return [cell for cell in sorted(nearby - own) if needed(cell)]
