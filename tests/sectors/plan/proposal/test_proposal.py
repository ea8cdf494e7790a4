import random

import numpy as np
import pytest
import shapely

from sectors.plan.atlas import Atlas
from sectors.plan.braking import USUAL_BRAKING, Braking
from sectors.plan.proposal import NothingToPropose, propose
from sectors.plan.track_graph import TrackGraph
from tests.sectors.plan.checks.plans import area, box, cell, degrees, faults, plan, sector, track
from tests.sectors.plan.proposal.networks import random_network, with_masts

MAIN = [(0, 0), (30_000, 0)]


def sectors_at(content, x, y):
    atlas = Atlas(content)
    return set(atlas.sectors.near(atlas.point(*degrees(x, y)[::-1])))


def area_of(content, origin):
    (found,) = (a.cells for a in content.areas.values() if origin in a.originating_cells)
    return found


def test_an_area_is_as_small_as_the_stopping_distance_allows():
    ground = plan(*with_masts(MAIN))
    assert area_of(propose(ground).content, 3) == [2, 3, 4]
    assert area_of(propose(ground, Braking(deceleration=0.2)).content, 3) == [1, 2, 3, 4, 5]


def test_parallel_lines_get_different_sectors_and_the_tracks_of_one_line_share_one():
    lines = MAIN, [(0, 5), (30_000, 5)], [(0, 900), (30_000, 900)]
    content = propose(plan(*with_masts(*lines))).content
    (main,), (other,) = sectors_at(content, 9000, 0), sectors_at(content, 9000, 900)
    assert sectors_at(content, 9000, 5) == {main}
    assert content.sectors[main].identity != content.sectors[other].identity


def test_lines_that_cross_on_a_bridge_share_only_the_bridge():
    content = propose(plan(*with_masts(MAIN, [(9000, -9000), (9000, 9000)]))).content
    assert sectors_at(content, 9000, 300).isdisjoint(sectors_at(content, 9300, 0))


def test_sectors_overlap_at_a_junction_by_the_stopping_distance():
    content = propose(plan(*with_masts(MAIN, [(9000, 20), (9000, 20_000)]))).content
    for x, y in [(7200, 0), (10_800, 0), (9000, 1800)]:  # a train at 160 km/h needs 1,855 m
        assert len(sectors_at(content, x, y)) == 2
    for x, y in [(6500, 0), (11_500, 0), (9000, 2500)]:
        assert len(sectors_at(content, x, y)) == 1


def test_a_line_in_pieces_and_its_siding_are_one_sector():
    lines = [(0, 0), (9000, 0)], [(20_000, 0), (9000, 0)], [(4000, 0), (5000, 600)]
    assert len(propose(plan(*with_masts(*lines))).sectors) == 1


def test_a_sector_on_nameless_track_is_named_for_its_outermost_cells():
    line, *cells = with_masts(MAIN)
    named = [row._replace(name=f"Mast {row.id}") for row in cells]
    assert propose(plan(line, *named)).content.sectors[1].name == "Mast 1 – Mast 6"


def test_where_nine_identities_cannot_do_sectors_are_merged_and_named():
    lines = [track(n, (0, 300 * n), (6000, 300 * n)) for n in range(1, 12)]
    proposal = propose(plan(*lines, cell(1, 3000, 1800, range=6000)))
    assert len(proposal.sectors) == 9
    assert sum(map(len, proposal.merged.values())) == 2
    assert faults(proposal.content) == []


def test_what_the_planner_drew_is_kept_and_the_rest_is_filled_in():
    drawn = sector(1, 7, [1, 2, 3], box(-200, 12_000))
    own = area(1, [1, 2, 3, 4])._replace(originating_cells=[1, 2])
    content = propose(plan(*with_masts(MAIN), drawn, own)).content
    assert (content.sectors[1], content.areas[1]) == (drawn, own)
    assert area_of(content, 2) == own.cells
    assert sectors_at(content, 5000, 0) == {1}
    assert faults(content) == []


def test_an_area_that_states_no_originating_cells_serves_those_for_which_it_is_large_enough():
    content = propose(plan(*with_masts(MAIN), area(1, [1, 2, 3]))).content
    assert {c for a in content.areas.values() for c in a.originating_cells} == {3, 4, 5, 6}


def test_a_gap_in_coverage_stays_a_finding_and_is_no_error():
    far = track(2, (0, 50_000), (9000, 50_000))
    rows = track(1, *MAIN), far, cell(1, 2000), cell(2, 28_000), cell(3, 0, -50_000)
    proposal = propose(plan(*rows))
    assert (len(proposal.sectors), proposal.off_track) == (1, [3])
    assert faults(proposal.content, "track-without-cell")
    assert {finding.severity for finding in faults(proposal.content)} == {"warning"}


@pytest.mark.parametrize("rows", [[], [cell(1)], [track(1, *MAIN), cell(1, network="262-10")]])
def test_a_proposal_needs_tracks_and_our_own_cells(rows):
    with pytest.raises(NothingToPropose):
        propose(plan(*rows))


@pytest.mark.parametrize("seed", range(12))
def test_on_any_covered_network_every_train_that_could_not_stop_is_warned(seed):
    ground = plan(*random_network(seed))
    content = propose(ground).content
    assert {finding.code for finding in faults(content)} <= {"reused-nearby", "loose-end"}

    atlas = Atlas(content)
    graph = TrackGraph(atlas)
    speeds = [content.tracks[key].speed for key in graph.lines.track[graph.line]]
    serving = atlas.cells.ids[np.linalg.norm(graph.xy[:, None] - atlas.masts, axis=2).argmin(1)]
    for caller in random.Random(seed).choices(range(len(speeds)), k=40):
        near = graph.within([caller], 6000)
        trains = [n for n, far in near.items() if far <= USUAL_BRAKING.stopping_distance(speeds[n])]
        cells = set(serving[trains].tolist())
        assert cells <= set(area_of(content, serving[caller]))
        assert any(
            shapely.contains_xy(shape, *graph.xy[trains].T).all()
            and cells <= set(content.sectors[key].cells)
            for key, shape in atlas.sectors.shapes.items()
        )


def test_the_same_plan_gets_the_same_proposal():
    first, second = (propose(plan(*random_network(3))).content.to_json() for _ in range(2))
    assert first == second
