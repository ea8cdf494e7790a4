"""Help with drawing a sector: an outline around tracks, and the cells for an outline. No Django."""

import shapely

from sectors.plan.atlas import Atlas
from sectors.plan.content import Content, Geometry, PlannedTrack

MAX_BUFFER = 10_000  # metres


def buffer_tracks(tracks: list[PlannedTrack], metres: float) -> Geometry:
    """The ground within `metres` of the tracks, with few enough corners to reshape by hand."""
    atlas = Atlas(Content(tracks={track.id: track for track in tracks}))
    outlines = shapely.buffer(list(atlas.tracks.shapes.values()), metres, quad_segs=3)
    return atlas.to_geojson(shapely.union_all(outlines).simplify(metres / 10))


def suggest_cells(atlas: Atlas, geometry: Geometry) -> list[int]:
    """The cells that cover track inside the outline; where it holds no track, any of its ground."""
    outline = shapely.make_valid(atlas.to_metres(geometry))
    stretches = [atlas.tracks.shapes[track] & outline for track in atlas.tracks.near(outline)]
    wanted = [stretch for stretch in stretches if stretch.length] or [outline]
    return sorted({cell for shape in wanted for cell in atlas.cells.near(shape)})
