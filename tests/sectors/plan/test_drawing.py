import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod
from shapely.geometry import Point, shape

from sectors.plan.atlas import Atlas
from sectors.plan.content import Content, PlannedCell, PlannedTrack
from sectors.plan.drafting.drawing import buffer_tracks, suggest_cells

EARTH = Geod(ellps="WGS84")
BOX = {
    "type": "Polygon",
    "coordinates": [[[5, 51.9], [5.1, 51.9], [5.1, 52.1], [5, 52.1], [5, 51.9]]],
}
CELLS = {
    1: PlannedCell(1, "", 1, 1, "on the track", 52, 5.05, 1000),
    2: PlannedCell(2, "", 1, 2, "inside, 9 km from the track", 52.08, 5.05, 1000),
    3: PlannedCell(3, "", 1, 3, "outside, reaching in", 52, 5.11, 1000),
    4: PlannedCell(4, "", 1, 4, "outside, facing away", 52, 5.11, 1000, 90),
    5: PlannedCell(5, "", 1, 5, "no position"),
}


def track(*positions, key=1):
    return PlannedTrack(key, str(key), "", {"type": "LineString", "coordinates": positions})


@settings(max_examples=30)
@given(st.floats(-70, 70), st.floats(0, 360), st.integers(10, 10_000))
def test_a_buffer_is_as_wide_on_the_ground_at_any_latitude(lat, bearing, metres):
    ends = [EARTH.fwd(10, lat, bearing + turn, 3000)[:2] for turn in (0, 180)]
    outline = shape(buffer_tracks([track(*ends)], metres))
    for side in (90, -90):
        near, far = (EARTH.fwd(10, lat, bearing + side, metres * f)[:2] for f in (0.85, 1.05))
        assert outline.contains(Point(near))
        assert not outline.contains(Point(far))


@pytest.mark.parametrize(("start", "kind"), [(5.1, "Polygon"), (5.15, "MultiPolygon")])
def test_tracks_share_an_outline_only_where_they_meet(start, kind):
    tracks = [track((5, 52), (5.1, 52)), track((start, 52), (5.2, 52), key=2)]
    assert buffer_tracks(tracks, 100)["type"] == kind


def test_suggested_cells_cover_track_inside_the_outline():
    content = Content(CELLS, {1: track((4.9, 52), (5.3, 52))})
    assert suggest_cells(Atlas(content), BOX) == [1, 3]


def test_without_track_any_cell_that_reaches_the_outline_is_suggested():
    assert suggest_cells(Atlas(Content(CELLS)), BOX) == [1, 2, 3]


def test_an_outline_that_crosses_itself_still_gets_suggestions():
    ring = [[5, 51.9], [5.1, 52.1], [5.1, 51.9], [5, 52.1], [5, 51.9]]
    content = Content(CELLS, {1: track((4.9, 52), (5.3, 52))})
    assert suggest_cells(Atlas(content), {"type": "Polygon", "coordinates": [ring]}) == [1, 3]
