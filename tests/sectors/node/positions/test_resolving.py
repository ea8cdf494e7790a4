from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectors.node.positions.sector_lists import Position, resolve, resolve_all
from sectors.plan.atlas import Atlas
from sectors.plan.content import Content, PlannedCell, PlannedSector, PlannedTrack
from tests.sectors.node.positions.ground import at, box, by_id, line, parallel_lines

ATLAS = Atlas(parallel_lines())
CELL = {"lac": 1, "ci": 1}


@pytest.mark.parametrize(
    ("known", "sectors", "method", "why"),
    [
        ({"track": "North", **at(1000, 0), "accuracy": 500, **CELL}, "1", "track", ""),
        ({"track": "North", **at(4870, 300)}, "13", "track", "within 50 m"),
        ({"track": "North"}, "13", "track", "Where on track North is not known"),
        ({"track": "North", **CELL}, "1", "track", ""),
        ({"track": "North", "balise": "B1"}, "2", "balise", ""),
        ({"balise": "B1", **at(1000, 300)}, "2", "balise", ""),
        (at(1000, 300), "1", "coordinates", ""),
        ({**at(1000, 300), "accuracy": 300}, "12", "coordinates", "West (1) or South (2)"),
        ({**at(1000, 0), "accuracy": 300}, "21", "coordinates", "South (2) or West (1)"),
        (CELL, "21", "cell", "Only the cell, 1-1, is known"),
        ({"lac": 1, "ci": 3}, "", "cell", ""),
        ({**at(1000, 2000), **CELL}, "", "coordinates", ""),
        ({"lat": -52, "lon": -175}, "", "coordinates", ""),
        ({"track": "Gone", "balise": "B1"}, "2", "balise", "no track Gone"),
        ({"balise": "B9", **at(1000, 0)}, "2", "coordinates", "no balise B9"),
        ({"track": "Gone", **CELL}, "21", "cell", "no track Gone"),
        ({"lac": 9, "ci": 9}, "", "", "no cell 9-9"),
        ({"track": "North", **at(1000, 2000)}, "", "coordinates", "1,700 m from track North"),
    ],
)
def test_the_best_that_is_known_decides(known, sectors, method, why):
    found = resolve(ATLAS, Position(**known))
    assert (found.sectors, found.method) == (sectors.ljust(9, "0"), method)
    assert why in found.why if why else not found.why


def test_where_sectors_overlap_the_one_with_most_of_the_track_initiates():
    found = resolve_all(ATLAS, [Position(track="North", **at(x, 300)) for x in (4950, 5050)])
    assert [(one.sectors[:3], one.why) for one in found] == [("130", ""), ("310", "")]


def test_coordinates_name_the_nearest_cell_that_covers_them():
    places = [Position(**at(x, 0)) for x in (3400, 3600, 20_000)]
    assert [found.cell_id for found in resolve_all(ATLAS, places)] == [1, 2, None]


def test_a_sector_with_no_outline_is_its_cells():
    table = by_id(PlannedSector(1, "A", 4, None, [1]), PlannedSector(2, "B", 5, None, [2]))
    atlas = Atlas(replace(parallel_lines(), sectors=table))
    assert resolve(atlas, Position(**at(3500, 0), **CELL)).sectors == "400000000"
    assert resolve(atlas, Position(**at(8000, 0))).sectors == "500000000"
    either = resolve(atlas, Position(**at(3500, 0)))
    assert either.sectors == "450000000"
    assert "known only by its cells" in either.why


def test_any_number_of_sectors_fits_nine_identities():
    many = [PlannedSector(n, f"S{n}", n % 9 + 1, None, [1]) for n in range(1, 15)]
    atlas = Atlas(Content(cells=by_id(PlannedCell(1, "", 1, 1)), sectors=by_id(*many)))
    found = resolve(atlas, Position(**at(0, 0), **CELL))
    assert found.sectors == "213456789"
    assert "or 9 more" in found.why


def test_without_a_plan_the_list_is_null():
    assert resolve(Atlas(Content()), Position(**at(0, 0), **CELL)).sectors == "000000000"


_METRES = st.integers(0, 20).map(lambda n: n * 100)
_BOXES = st.lists(st.tuples(_METRES, _METRES, _METRES, _METRES), min_size=1, max_size=9)
# Off the boxes' grid, so that rounding to a tenth of a metre decides nothing.
_TRAINS = st.tuples(_METRES, _METRES, st.sampled_from([0, 45, 210, 620]), st.booleans())


@settings(max_examples=60, derandomize=True, deadline=None)
@given(_BOXES, st.lists(_TRAINS, min_size=1, max_size=8))
def test_a_batch_agrees_with_arithmetic_on_rectangles(corners, trains):
    boxes = {n: (x, y, x + w + 100, y + h + 100) for n, (x, y, w, h) in enumerate(corners, 1)}
    tracks = [
        PlannedTrack(n, f"T{n}", "", line((-1000, y + 50), (5000, y + 50)))
        for n, (_, y, _, _) in enumerate(trains, 1)
    ]
    content = Content(
        cells=by_id(PlannedCell(1, "", 1, 1, **at(0, 0))),
        tracks=by_id(*tracks),
        sectors=by_id(*(PlannedSector(n, "", n, box(*b), []) for n, b in boxes.items())),
    )
    positions = [
        Position(**at(x + 50, y + 50), accuracy=accuracy, track=f"T{n}" if on_track else "")
        for n, (x, y, accuracy, on_track) in enumerate(trains, 1)
    ]
    for train, found in zip(trains, resolve_all(Atlas(content), positions), strict=True):
        x, y, accuracy, on_track = train[0] + 50, train[1] + 50, *train[2:]
        gaps = {
            str(n): (max(left - x, x - right, 0), max(low - y, y - high, 0))
            for n, (left, low, right, high) in boxes.items()
        }
        reach = {n: (dx**2 + dy**2) ** 0.5 for n, (dx, dy) in gaps.items() if not (on_track and dy)}
        expected = {n for n, distance in reach.items() if distance <= accuracy}
        assert sorted(found.sectors.rstrip("0")) == sorted(expected)
        if expected:
            assert reach[found.sectors[0]] == min(reach.values())
