import math
import random

import pytest
from pyproj import Geod
from shapely.geometry import shape

from tests.sectors.plan.checks.plans import area, box, cell, faults, metres, plan, sector, track


def _islands(gap, *more, identity=1, null_list=False, speed=None):
    """Two sectors on one line, with a cell of no sector between them."""
    return plan(
        cell(1, -500, coverage=box(-1000, 0)),
        cell(2, gap / 2, coverage=box(0, gap), sends_null_list=null_list),
        cell(3, gap + 500, coverage=box(gap, gap + 1000)),
        sector(1, identity, [1], box(-1000, 0)),
        sector(2, identity, [3], box(gap, gap + 1000)),
        track(1, (-1000, 0), (gap + 1000, 0), speed=speed),
        *more,
    )


@pytest.mark.parametrize(
    ("gap", "null_list", "speed", "near"),
    [
        (10_000, False, None, True),
        (10_000, True, None, False),
        (1300, True, 160, True),  # 29 s
        (1400, True, 160, False),  # 31.5 s
        (1400, True, 300, True),
        (10_000, False, 10, False),  # an hour away
    ],
)
def test_only_thirty_seconds_of_other_broadcasts_clear_an_identity(gap, null_list, speed, near):
    content = _islands(gap, null_list=null_list, speed=speed)
    assert bool(faults(content, "reused-nearby")) == near


@pytest.mark.parametrize(("start", "near"), [(5, True), (100, True), (200, False), (-1000, False)])
def test_a_track_joins_another_where_it_ends_on_it_but_not_where_it_bridges_it(start, near):
    branch = (
        cell(4, 50_000, coverage=box(50_000, 51_000)),
        sector(2, 2, [3], box(5000, 6000)),
        sector(3, 1, [4], box(2000, 3000, 2000, 3000)),
        track(2, (2500, start), (2500, 3000)),
    )
    assert bool(faults(_islands(5000, *branch), "reused-nearby")) == near


@pytest.mark.parametrize(("apart", "near"), [(3200, True), (3400, False)])
def test_without_track_reuse_is_judged_in_a_straight_line(apart, near):
    cells = cell(1, range=1000), cell(2, apart, range=1000)
    assert bool(faults(plan(*cells, sector(1, 1, [1]), sector(2, 1, [2])))) == near


def test_where_cells_overlap_the_nearest_mast_serves():
    for seed in range(40):
        chance = random.Random(seed)
        masts = [(chance.uniform(0, 8000), chance.uniform(-900, 900)) for _ in range(5)]
        cells = (cell(n, *mast, range=20_000) for n, mast in enumerate(masts))
        content = plan(*cells, sector(1, 1, [0, 1], box(0, 8000)), track(1, (0, 0), (8000, 0)))
        nearest = [min(masts, key=lambda m, x=x: math.dist(m, (x, 0))) for x in range(5, 8000, 10)]
        expected = 10 * sum(mast not in masts[:2] for mast in nearest)
        shown = [shape(f.geometry) for f in faults(content, "served-from-outside")]
        length = sum(map(Geod(ellps="WGS84").geometry_length, shown))
        assert length == pytest.approx(expected, abs=150)


def test_a_sector_with_no_geometry_covers_what_its_cells_cover():
    cells = cell(1, range=1000), cell(2, 1500, range=1000)
    (gap,) = faults(plan(*cells, sector(1, 1, [1]), track(1, (0, 0), (2000, 0))))
    assert "No sector covers 1.0 km of track “T1”" in gap.message
    assert metres(gap.place) == pytest.approx((1500, 0), abs=5)


def test_a_whole_line_without_sectors_needs_one_reason():
    pieces = (track(n, (n * 100, 0), (n * 100 + 100, 0)) for n in range(30))
    (warning,) = faults(plan(cell(1), *pieces))
    assert (warning.severity, warning.tracks) == ("warning", tuple(range(30)))


def test_cells_with_a_sliver_between_them_are_still_neighbours():
    cells = cell(1, coverage=box(0, 1000)), cell(2, 2000, coverage=box(1020, 2000))
    rows = sector(1, 1, [1, 2]), area(1, [1]), area(2, [2]), track(1, (0, 0), (2000, 0))
    assert len(faults(plan(*cells, *rows), "neighbours-apart")) == 1


def test_a_track_of_no_length_is_an_error():
    assert [f.code for f in faults(plan(track(1, (0, 0), (0, 0))))] == ["invalid-geometry"]


def _keys(content):
    return {f.code: f.key for f in faults(content) if f.tracks == (1,) or f.sectors == (1, 2)}


def test_a_key_survives_edits_elsewhere():
    far = [cell(n, 90_000, 40_000) for n in range(5, 12)]
    edited = _islands(5000, *far, sector(9, 1, [5]), track(0, (89_000, 40_000), (91_000, 40_000)))
    assert _keys(edited) == _keys(_islands(5000))
    assert _keys(edited).keys() == {"reused-nearby", "track-without-sector"}


def test_a_key_changes_with_its_fault():
    before = _keys(_islands(5000))
    assert _keys(_islands(6000))["track-without-sector"] != before["track-without-sector"]
    assert _keys(_islands(5000, identity=2))["reused-nearby"] != before["reused-nearby"]
