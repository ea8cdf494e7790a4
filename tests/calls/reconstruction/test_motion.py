"""When a train can have been in the area, to the second. The figures follow from `line`.

A fix is good to 100 m and 2 s. Along the track a train runs at most 200 km/h, or 18 s a kilometre;
with no track, 10 s a kilometre. Tracks are followed in steps of 100 m, which adds up to 4 s.
"""

import pytest

from sectors.trains.motion import Course, Zone
from sectors.trains.motion.readings import can_run
from tests.calls.reconstruction.line import T0, Line

ZERO = T0.timestamp()
STRAIGHT = {"tracks": "none", "sector": 2}  # its edge is a straight line at km 20


def course(*reports, **options):
    line = Line(**options)
    for t, km, *more in reports:
        line.report(7, t, km, **(more[0] if more else {}))
    return Course(line.scene.ground, [p.report for p in line.positions["T7"]]), line.scene.zone


def stay(*reports, asked=(-20_000, 20_000), sector=None, **options):
    """The spans in which it was certainly in the area or sector, and possibly; each flattened."""
    run, zone = course(*reports, **options)
    zone = Line(**options).scene.sector_zones[sector] if sector else zone
    found = run.stay(zone, *(ZERO + t for t in asked))
    return [[t - ZERO for span in spans for t in span] for spans in found[:2]]


def about(*seconds, within=0.5):
    return pytest.approx(list(seconds), abs=within)


def test_with_no_track_a_train_reaches_and_leaves_the_area_at_360_kmh():
    assert stay((0, 14.9), **STRAIGHT) == [[], about(-120, -48, 48, 900)]
    assert stay((0, 14.6), tracks="none") == [about(-18, 18, within=1), about(-300, 1800)]


def test_along_a_track_it_does_so_at_line_speed_plus_a_quarter():
    assert stay((0, 6.4)) == [[], about(-120, -86, 86, 900, within=3)]
    assert stay((0, 17.6)) == [about(-87, 87, within=3), about(-300, 1800)]


def test_a_distant_train_needs_its_time_too():
    assert stay((0, 57))[1] == about(508, 900, within=4)


def test_a_stated_accuracy_counts_twice():
    assert stay((0, 14.6, {"accuracy": 300}), tracks="none")[0] == about(-13, 13, within=1)


def test_a_train_that_runs_in_at_full_speed_enters_at_a_known_time():
    certain, possible = stay((0, 9.5), (90, 14.5), asked=(0, 90))
    assert (certain, possible) == (about(58, 90, within=4), about(32, 90, within=4))
    certain, possible = stay((0, 9.5), (50, 14.5), asked=(0, 50), tracks="none")
    assert (certain, possible) == (about(33, 50), about(17, 50))


@pytest.mark.parametrize(("pause", "lag"), [(10, 10), (40, 40), (100, 60)])
def test_a_feed_that_repeats_places_may_be_late_by_its_pause_up_to_a_minute(pause, lag):
    repeats = [(-200 - n * pause, 9) for n in range(3)]
    possible = stay(*repeats, (0, 9.9), asked=(0, 900), **STRAIGHT)[1]
    assert possible == about(98 - lag, 900)


def test_a_train_that_says_it_stands_or_never_moved_casts_no_doubt_on_its_feed():
    standing = [(t, 9, {"speed": 0}) for t in (-240, -200)]
    assert stay(*standing, (0, 9.9), asked=(0, 900), **STRAIGHT)[1] == about(98, 900)
    assert stay((-40, 9.9), (0, 9.9), asked=(0, 900), **STRAIGHT)[1] == about(98, 900)


@pytest.mark.parametrize(("gap", "stood"), [(900, True), (901, False)])
def test_one_place_up_to_15_minutes_apart_is_a_stand(gap, stood):
    assert (stay((0, 13), (gap, 13.01), asked=(0, gap))[0] == [0, gap]) == stood
    cells = (0, None, {"cell": 3}), (gap, None, {"cell": 3})
    assert (stay(*cells, asked=(0, gap))[0] == [0, gap]) == stood


@pytest.mark.parametrize(("accuracy", "stood"), [(75, True), (80, False)])
def test_vague_fixes_prove_no_stand(accuracy, stood):
    fixes = [(t, km, {"accuracy": accuracy}) for t, km in [(0, 13), (800, 13.01)]]
    assert (stay(*fixes, asked=(0, 800))[0] == [0, 800]) == stood


@pytest.mark.parametrize(("gap", "direct"), [(150, True), (151, False)])
def test_from_one_of_the_areas_cells_to_the_next_there_is_no_time_to_turn(gap, direct):
    cells = (0, None, {"cell": 3}), (gap, None, {"cell": 4})
    assert (stay(*cells, asked=(0, gap))[0] == [0, gap]) == direct


@pytest.mark.parametrize(("gap", "possible"), [(600, False), (601, True)])
def test_in_a_silence_of_over_10_minutes_a_train_may_have_gone_round(gap, possible):
    """Either report is 260 s from the area, which leaves 80 s: too few to turn back."""
    assert bool(stay((0, 43), (gap, 43.4), asked=(0, gap))[1]) == possible


@pytest.mark.parametrize(
    ("km", "gap", "bridged"),
    [(22, 10_800, True), (22, 10_801, False), (40, 1800, True), (40, 1801, False)],
)
def test_a_train_that_is_reported_again_is_followed_through_its_silence(km, gap, bridged):
    run, zone = course((0, km), (gap, km + 1))
    assert run.stay(zone, ZERO, ZERO + gap).known == bridged


@pytest.mark.parametrize(
    ("tracks", "seconds", "metres"),
    [("main", 50, 3000), ("main", 150, 8555), ("main", 151, 15_500), ("none", 50, 5400)],
)
def test_two_reports_fit_one_train_if_it_could_run_from_one_to_the_other(tracks, seconds, metres):
    def spot(km):
        return course((0, km), tracks=tracks)[0].anchors[0].spot

    assert can_run(spot(5), spot(5.2 + (metres - 20) / 1000), seconds)
    assert not can_run(spot(5), spot(5.2 + (metres + 20) / 1000), seconds)


@pytest.mark.parametrize(("km", "readings"), [(26.5, 1), (26.7, 2)])
def test_coordinates_over_2_km_beyond_their_cell_contradict_it(km, readings):
    run, _ = course((0, km, {"cell": 5}))
    assert len(run.anchors) + len(run.readings) - 1 == readings


def test_one_false_fix_casts_doubt_only_between_its_neighbours():
    true = [(t, 22 + t / 100) for t in (0, 20, 40, 60)]
    certain, _ = stay(*true, (30, 50), asked=(0, 60))
    assert certain == [0, 20, 40, 60]


def test_two_false_fixes_that_agree_are_a_reading_of_their_own():
    true = [(t, 22 + t / 100) for t in (0, 20, 40, 60)]
    assert stay(*true, (28, 50), (32, 50.1), asked=(0, 60))[0] == []


def test_reports_with_no_place_say_nothing():
    run, zone = course((0, None))
    assert (run.anchors, run.stay(zone, ZERO, ZERO + 1)) == ([], ([], [], False, False))


def test_the_reports_around_a_stretch_are_those_within_it_and_one_on_either_side():
    run, _ = course(*((t, 20 + t / 100) for t in range(0, 70, 10)))

    def around(first, last):
        return [anchor.since - ZERO for anchor in run.around(ZERO + first, ZERO + last)]

    assert around(15, 35) == around(10, 40) == [10, 20, 30, 40]
    assert around(20, 20) == [20]


def test_a_sector_may_be_drawn_in_one_part_and_listed_by_its_cells_in_another():
    drawn, listed = Line().scene, Line(drawn=False).scene
    zone = Zone.of_sectors(drawn.ground, [drawn.content.sectors[1], listed.content.sectors[2]])
    for km, north, inside in [(10, 0, True), (10, 1, False), (30, 1, True)]:
        spot = course((0, km, {"north": north}))[0].anchors[0].spot
        assert (zone.may_hold(spot), zone.metres_to_leave(spot) > 0) == (inside, inside)
    assert zone.complete


def test_the_longest_pause_between_repeats_gives_a_feeds_lag():
    repeats = [(-300, 8), (-290, 8), (-240, 9), (-200, 9)]
    assert stay(*repeats, (0, 9.9), asked=(0, 900), **STRAIGHT)[1] == about(58, 900)


def test_one_report_against_two_is_a_reading_for_all_time_and_against_three_is_not():
    true = [(t, 22 + t / 100) for t in (0, 20, 60)]
    assert stay(*true, (30, 50), asked=(0, 10))[0] == [0, 10]
    assert stay(*true[:2], (30, 50), asked=(0, 10))[0] == []


@pytest.mark.parametrize(("second", "places"), [(-31, 2), (-30, 1), (30, 1), (31, 2)])
def test_a_fix_within_30_seconds_makes_a_cell_that_agrees_with_it_redundant(second, places):
    assert len(course((0, 22), (second, None, {"cell": 5}))[0].anchors) == places


def test_a_cell_that_disagrees_with_a_fix_or_cannot_be_placed_is_kept():
    assert len(course((0, 22), (10, None, {"cell": 12}))[0].readings) == 2
    assert len(course((0, 22), (10, None, {"cell": 5}), unplaced=(5,))[0].anchors) == 2


@pytest.mark.parametrize(("cell", "places"), [(5, 1), (6, 2)])
def test_a_cell_during_a_stand_adds_nothing_unless_it_lies_elsewhere(cell, places):
    assert len(course((0, 22), (60, None, {"cell": cell}), (120, 22))[0].anchors) == places


@pytest.mark.parametrize("again", [{"cell": 5}, {}])
def test_a_place_repeated_at_speed_is_one_place_however_late_and_with_or_without_its_cell(again):
    assert len(course((0, 22, {"cell": 5}), (200, 22, again | {"speed": 90}))[0].anchors) == 1


def test_a_standing_train_keeps_its_place_when_another_cell_takes_over():
    run, _ = course((0, 20, {"cell": 4}), (60, 20, {"cell": 5, "speed": 0}))
    assert [anchor.spot.precise for anchor in run.anchors] == [True, True]


def test_a_train_that_is_next_seen_too_far_away_cannot_have_stood_until_its_last_repeat():
    repeats = [(t, 13, {"speed": 0}) for t in range(0, 601, 100)]
    assert stay(*repeats, (800, 14), asked=(300, 400))[0] == [300, 400]
    assert stay(*repeats, (800, 50), asked=(300, 400))[0] == []


def test_a_serving_cell_of_the_area_puts_a_train_inside_wherever_its_coordinates_lie():
    assert stay((0, 10.5, {"cell": 3}), asked=(0, 20_000))[1] == [0, 1800]
    assert stay((0, 13.5, {"cell": 2}), asked=(0, 20_000))[0] == []
