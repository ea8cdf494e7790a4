"""Where a train was, from its reports. The figures follow from the line: see `line`."""

import pytest

from tests.calls.reconstruction.line import Line

SILENT, DOUBT, NEAR = "no_confirmation", "unknown", "not_called"


def seen(*reports, **options):
    """The verdict on silent train 7, which was reported at each second and kilometre."""
    line = Line(**options)
    for t, km, *more in reports:
        line.report(7, t, km, **(more[0] if more else {}))
    return line.verdict(7)


@pytest.mark.parametrize("tracks", ["main", "none"])
@pytest.mark.parametrize(
    ("km", "verdict"),
    [(22, SILENT), (13, SILENT), (12, DOUBT), (11.45, DOUBT), (11, NEAR), (9.6, NEAR), (9.4, None)],
)
def test_a_standing_train_is_judged_by_which_cells_can_serve_it(tracks, km, verdict):
    line = Line(tracks=tracks)
    line.runs(7, km)
    assert line.verdict(7) == verdict


@pytest.mark.parametrize(
    ("km", "cell", "verdict"), [(12, 3, SILENT), (12, 2, NEAR), (11, 3, SILENT)]
)
def test_a_reported_cell_settles_what_coverage_leaves_open(km, cell, verdict):
    line = Line()
    line.runs(7, km, cell=cell)
    assert line.verdict(7) == verdict


def test_coordinates_far_from_the_reported_cell_leave_both_open():
    for km, cell in [(22, 12), (50, 5)]:
        line = Line()
        line.runs(7, km, cell=cell)
        assert "contradict" in line.train(7).reason


@pytest.mark.parametrize("tracks", ["main", "none"])
def test_a_fast_train_is_found_between_two_reports_outside(tracks):
    assert seen((-50, 15.2), (70, 20.8), cells=[4], tracks=tracks) in (SILENT, DOUBT)


def test_a_train_that_had_no_time_to_be_elsewhere_was_inside():
    assert seen((-50, 15.2), (70, 20.8), cells=[4]) == SILENT


@pytest.mark.parametrize("tracks", ["main", "none"])
def test_a_train_does_not_reverse_between_two_close_reports(tracks):
    assert seen((-45, 13.0), (75, 13.8), tracks=tracks) == SILENT
    assert seen((-45, 10.2), (75, 11.0), tracks=tracks) == NEAR
    assert seen((-80, 13.0), (100, 13.8), tracks=tracks) == DOUBT
    assert seen((-80, 10.2), (100, 11.0), tracks=tracks) == DOUBT


@pytest.mark.parametrize("tracks", ["main", "none"])
def test_turning_back_takes_time(tracks):
    assert seen((-75, 14.6), (100, 15.4), tracks=tracks) == SILENT
    assert seen((-135, 14.6), (165, 15.4), tracks=tracks) == DOUBT


def test_a_feed_that_repeats_old_places_may_date_new_ones_late():
    later = (-30, 6.5), (150, 14)
    assert seen((-150, 4), (-90, 4.5), *later) == NEAR
    assert seen((-150, 4), (-90, 4), *later) == DOUBT


def test_a_horseshoe_curve_leads_through_the_area_between_two_reports_outside():
    reports = (-45, 10.5, {"north": 0.5}), (75, 10.5, {"north": -0.1})
    assert seen(*reports, tracks="horseshoe") == DOUBT


def test_a_feed_that_stops_leaves_the_train_wherever_it_could_run():
    assert seen((-60, 20)) == SILENT  # 7.5 km from either edge, at no more than 200 km/h
    assert seen((-140, 20)) == DOUBT
    assert seen((-30, 9)) == DOUBT
    assert seen((-30, 7)) is None
    assert seen((-600, 55)) == DOUBT


def test_with_no_track_a_train_may_run_at_top_speed():
    assert seen((-30, 7), tracks="none") == DOUBT
    assert seen((-30, 3), tracks="none") is None
    assert seen((-5, 20), tracks="none") == SILENT


def test_a_train_cannot_leave_its_line_but_crosses_a_small_gap_in_the_data():
    assert seen((-300, 20, {"north": 7}), tracks="apart") is None
    assert seen((-300, 20, {"north": 9}), tracks="apart") == DOUBT  # on a line that is not drawn
    assert seen((-120, 6), tracks="gap") == DOUBT


def test_a_train_that_passes_where_no_track_joins_is_not_lost():
    assert seen((-200, 8), (300, 32), tracks="broken") == DOUBT


def test_a_fix_beside_the_track_is_as_wrong_along_it():
    line = Line()
    line.runs(7, 11.0, north=0.4), line.runs(8, 11.0, north=0.05), line.runs(9, 11.0, accuracy=300)
    assert [line.verdict(n) for n in (7, 8, 9)] == [DOUBT, NEAR, DOUBT]


@pytest.mark.parametrize(
    ("reports", "verdict"),
    [
        ([(-240, 22), (180, 22)], SILENT),
        ([(-240, 22), (180, 22.05)], SILENT),
        ([(-240, 22), (180, 23)], DOUBT),
        ([(-960, 22), (210, 22)], DOUBT),
        ([(-240, 10.5), (180, 10.5)], NEAR),
        ([(-1700, 22)], DOUBT),
        ([(-1900, 22)], None),
        ([(-850, 40)], DOUBT),
        ([(-950, 40)], None),
        ([(-9000, 22), (600, 22)], DOUBT),
        ([(-11_000, 22), (600, 22)], None),
        ([(-1000, 40), (700, 45)], DOUBT),
        ([(-1200, 40), (700, 45)], None),
        ([(300, 22)], DOUBT),
        ([(360, 22)], None),
        ([(120, 30)], DOUBT),
        ([(180, 30)], None),
    ],
)
def test_stands_and_silences_age_out_by_the_stated_rule(reports, verdict):
    assert seen(*reports) == verdict


def test_a_train_known_by_its_track_cell_or_balise_alone():
    def only(**place):
        return seen(*((t, None, place) for t in range(-20, 60, 10)))

    assert only(track="Tunnel") == only(cell=5) == only(balise="B22") == SILENT
    assert only(track="Main") == DOUBT
    assert only(track="Main", cell=4) == SILENT
    assert only(cell=2) == NEAR
    assert only(cell=12) is only(track="Unheard of") is None


def test_cells_alone_follow_a_train_from_one_to_the_next():
    def between(one, other, seconds=60, **options):
        return seen((-seconds, None, {"cell": one}), (seconds, None, {"cell": other}), **options)

    assert between(3, 4) == between(3, 3, 400) == SILENT
    assert between(2, 3) == between(3, 4, 100) == between(3, 3, 500) == between(2, 2, 100) == DOUBT


def test_cells_that_the_plan_cannot_place_still_say_who_was_inside():
    nowhere = {"unplaced": tuple(range(15))}
    assert seen((-10, None, {"cell": 4}), (40, None, {"cell": 5}), **nowhere) == SILENT
    assert seen((-10, None, {"cell": 4}), **nowhere) == DOUBT
    assert seen((10, None, {"cell": 4}), **nowhere) == SILENT
    assert seen((-10, None, {"cell": 9}), **nowhere) is None
    line = Line(unplaced=(3,))
    line.runs(7, 40), line.confirms(7)
    assert (line.train(7).presence, line.train(7).outside) == ("unknown", False)


def test_a_hole_in_coverage_may_be_in_the_area():
    for km, options in [(20, {"missing": (4, 5), "cells": [3, 6]}), (10, {"missing": (2,)})]:
        line = Line(**options)
        line.runs(7, km)
        assert line.verdict(7) == DOUBT


def test_one_false_fix_neither_accuses_a_train_nor_erases_it():
    for true, false, verdict in [(38.5, 20.5, DOUBT), (20.5, 38.5, SILENT)]:
        line = Line()
        line.runs(7, true, times=[t for t in range(-40, 101, 10) if t != 10])
        line.report(7, 10, false)
        assert line.verdict(7) == verdict


def test_a_false_fix_long_before_the_call_casts_no_doubt_on_it():
    line = Line()
    line.runs(7, 38.5, 36), line.report(7, -50, 20.5)
    assert line.verdict(7) is None


def test_a_jump_is_judged_by_the_line_speed():
    line = Line()
    line.runs(7, 9, times=[-110, -50, 70, 130]), line.report(7, 10, 13.5)  # 270 km/h and back
    assert line.verdict(7) == DOUBT


def test_reports_that_contradict_each_other_keep_both_readings():
    line = Line()
    line.runs(7, 22), line.report(7, -1, 38), line.report(7, 31, 38.1)
    train = line.train(7)
    assert (train.verdict, train.presence, train.expected) == (DOUBT, "perhaps", False)
    assert "contradict each other" in train.reason

    line = Line()
    line.runs(7, 22, 36, times=[-40, -30]), line.runs(7, 50, 36, times=range(-20, 101, 10))
    assert line.verdict(7) == DOUBT


def test_zero_zero_is_no_place():
    line = Line()
    line.report(7, -20, 20)
    for t in range(-10, 60, 10):
        line.report(7, t, lat=0.0, lon=0.0)
    assert line.verdict(7) == SILENT


def test_an_old_place_under_a_new_time_does_not_hold_a_train_still():
    def frozen(km, then=None, speed=None, moved=True):
        run = [(t, km, {"speed": speed}) for t in range(-240, 61, 60)]
        return seen(*[(-300, km - 1)] * moved, *run, *[(120, then)] * bool(then))

    assert frozen(8, then=22) in (SILENT, DOUBT)
    assert (
        frozen(26, then=33) == frozen(26) == frozen(8) == frozen(8, speed=90, moved=False) == DOUBT
    )
    assert frozen(14, then=26) == frozen(26, speed=0) == frozen(26, moved=False) == SILENT
    assert frozen(8, speed=0) is None


def test_a_cell_that_moves_on_outweighs_coordinates_that_do_not():
    line = Line()
    line.runs(7, 10.5, times=range(-100, -40, 10), speed=90, cell=2)
    line.runs(7, 10.5, times=range(-40, 101, 10), speed=90, cell=3)
    assert line.verdict(7) == SILENT


def test_an_estimated_call_needs_a_stay_that_overlaps_it_wherever_it_lay():
    for reported, verdict in [(True, SILENT), (False, DOUBT)]:
        line = Line(reported=reported)
        line.calls(), line.runs(7, 11.8, 144)  # clear of the other cell from second 22
        assert line.verdict(7) == verdict


def test_with_no_initiator_and_no_report_the_start_has_no_lower_bound():
    line = Line(reported=False)
    line.runs(1, 18), line.confirms(1), line.runs(7, 30.5, 120, times=range(-150, 101, 10))
    assert line.verdict(7) == DOUBT
    assert (line.found.window.start.earliest, line.found.expected_known) == (None, True)
    assert "may have missed the start" in line.train(1).reason


def test_a_call_whose_times_are_in_doubt_accuses_nobody():
    line = Line(reported=False)
    line.call.times_trusted = False
    line.runs(7, 22), line.runs(8, 10.5)
    assert (line.verdict(7), line.verdict(8)) == (DOUBT, None)
    assert line.found.summary == "0 warned, 1 cannot tell. It is not known who was in the area"


def test_while_a_call_runs_the_nearest_trains_come_first():
    line, times = Line(running=True), range(-40, 31, 10)
    for train, km, kmh in [
        (2, 25, 0),
        (3, 14, 0),
        (4, 4, 100),
        (5, 4, -100),
        (6, 42, -100),
        (7, 10, 0),
    ]:
        line.runs(train, km, kmh, times)
    found = line.judge()
    assert [(c.train_number, c.standing, c.lead.approaching) for c in found.nearby] == [
        ("2", "running", False),
        ("3", "running", False),
        ("7", "not_called", False),
        ("4", "not_called", True),
    ]
    assert [round(c.lead.distance, -2) for c in found.nearby] == [0, 0, 1500, 6700]
    assert (found.summary, found.tally.complete) == ("2 expected trains in the area", True)
