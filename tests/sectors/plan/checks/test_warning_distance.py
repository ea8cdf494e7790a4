import pytest

from sectors.node.positions.sector_lists import Position, resolve
from sectors.plan.atlas import Atlas
from sectors.plan.braking import Braking
from sectors.plan.checks import check
from sectors.plan.checks.margins import AMPLE, margins
from tests.sectors.plan.checks.plans import (
    area,
    box,
    cell,
    degrees,
    faults,
    metres,
    plan,
    sector,
    track,
)

LINE = track(1, (0, 0), (9000, 0), speed=160)
CELLS = [cell(n + 1, 1500 + 3000 * n, coverage=box(3000 * n, 3000 * n + 3000)) for n in range(3)]
ALL = [1, 2, 3]
ONE_SECTOR, ONE_AREA = sector(1, 1, ALL), area(1, ALL, originating=ALL)
STOP = 1855  # metres from 160 km/h: 10 s at 44.4 m/s, and 44.4² / 1.4


def test_the_stopping_distance_is_reaction_and_braking():
    assert Braking().stopping_distance(160) == pytest.approx(STOP, abs=1)
    assert Braking(0.5, 0).stopping_distance(36) == 100


def test_an_area_must_hold_the_cells_within_stopping_distance_of_those_that_originate():
    areas = area(1, [1, 2], originating=[1, 2]), area(2, [2, 3], originating=[3])
    [finding] = faults(plan(LINE, *CELLS, ONE_SECTOR, *areas))
    assert (finding.code, finding.areas, finding.cells) == ("warning-distance", (1,), (3,))
    assert finding.size == pytest.approx(STOP, abs=3)
    assert metres(finding.place)[0] == pytest.approx(6000, abs=3)
    assert "Add cell 1-3 to the area." in finding.message


def test_areas_that_state_no_originating_cells_must_be_safe_whichever_is_chosen():
    content = plan(LINE, *CELLS, ONE_SECTOR, area(1, [1, 2]), area(2, ALL))
    assert [(f.code, f.cells) for f in faults(content)] == [("area-choice", (2,))]
    assert faults(content, "originating-unstated")[0].areas == (1, 2)
    assert faults(plan(LINE, *CELLS, ONE_SECTOR, area(1, ALL))) == []


def test_a_cell_that_only_receives_calls_cannot_send_one():
    [finding] = faults(plan(LINE, *CELLS, ONE_SECTOR, area(1, ALL, originating=[1, 2])))
    assert (finding.code, finding.cells) == ("cell-in-no-area", (3,))


def _two_sectors(overlap, line):
    west, east = box(-10, 4500 + overlap), box(4500 - overlap, 9010)
    return plan(*line, *CELLS, ONE_AREA, sector(1, 1, ALL, west), sector(2, 2, ALL, east))


@pytest.mark.parametrize(("overlap", "short"), [(STOP + 10, 0), (STOP - 100, 200), (0, 2 * STOP)])
def test_sectors_must_overlap_by_the_stopping_distance_each_way(overlap, short):
    found = faults(_two_sectors(overlap, [LINE]))
    assert sum(f.size for f in found) == pytest.approx(short, abs=5)


def test_gentler_braking_needs_more_room():
    content = _two_sectors(STOP + 10, [LINE])
    assert check(content, Braking(deceleration=0.5))[0].code == "warning-distance"


def test_a_fast_train_counts_although_slow_track_lies_before_it():
    slow, fast = track(1, (0, 0), (6500, 0), speed=20), track(2, (6500, 0), (9000, 0), speed=160)
    areas = area(1, [1, 2], originating=[1, 2]), area(2, ALL, originating=[3])
    [finding] = faults(plan(slow, fast, *CELLS, ONE_SECTOR, *areas))
    assert finding.size == pytest.approx(STOP - 500, abs=3)


def test_a_radio_calls_in_the_sector_that_keeps_the_distance():
    """Both sectors hold all of the short middle track, so that its length cannot decide."""
    ends = (0, 2700), (2700, 6300), (6300, 9000)
    content = _two_sectors(2000, [track(n, (a, 0), (b, 0)) for n, (a, b) in enumerate(ends, 1)])
    assert faults(content) == []
    for x, sectors in ((3000, "12"), (6000, "21")):
        lon, lat = degrees(x, 0)
        assert resolve(Atlas(content), Position(lat=lat, lon=lon)).sectors[:2] == sectors


def test_margins_cover_the_track_and_fall_towards_the_edge_of_the_area():
    areas = area(1, [1, 2], originating=[1, 2]), area(2, ALL, originating=[3])
    found = margins(plan(LINE, *CELLS, ONE_SECTOR, *areas))
    ends = [[metres(m.geometry["coordinates"][n][::-1])[0] for n in (0, -1)] for m in found]
    assert sum(end - start for start, end in ends) == pytest.approx(9000, abs=3)
    assert [m.metres for m in found] == [*range(AMPLE, -2001, -250), AMPLE]
    assert {m.cause for m in found[1:-1]} == {"area"}
    assert margins(plan()) == []


def test_track_with_no_cell_has_no_margin():
    found = margins(plan(LINE, *CELLS[:2], sector(1, 1, [1, 2]), area(1, [1, 2])))
    assert (found[-1].metres, found[-1].cause) == (-2000, "coverage")


@pytest.mark.parametrize(
    ("gap", "codes"),
    [
        (10, {"dead-ends"}),
        (20, {"dead-ends", "bridged-gaps"}),
        (300, {"dead-ends", "loose-end", "track-piece"}),
        (2000, {"dead-ends", "track-piece"}),
    ],
)
def test_a_gap_is_joined_bridged_or_reported(gap, codes):
    halves = track(1, (0, 0), (4000, 0)), track(2, (4000 + gap, 0), (9000, 0))
    found = [f.code for f in check(plan(*halves, *CELLS, ONE_SECTOR, ONE_AREA))]
    assert sorted(found) == sorted(codes)


def test_two_tracks_that_stop_side_by_side_do_not_hide_a_gap():
    spans = [(0, 4000, 0), (0, 4000, 5), (4900, 9000, 0), (4900, 9000, 5)]
    tracks = [track(n, (west, y), (east, y)) for n, (west, east, y) in enumerate(spans, 1)]
    [finding] = faults(plan(*tracks), "loose-end")
    assert "900 m away" in finding.message


def test_a_siding_that_ends_beside_a_line_is_no_loose_end():
    assert not faults(plan(LINE, track(2, (1000, 300), (2000, 300))), "loose-end")


def test_findings_of_one_kind_come_largest_first():
    lines = [track(n, (0, 5000 * n), (km * 1000, 5000 * n)) for n, km in enumerate([1, 3, 2], 1)]
    assert [f.tracks for f in faults(plan(*lines))] == [(2,), (3,), (1,)]
