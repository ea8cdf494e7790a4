"""Which trains outside the area are listed, and which numbers are one train. See `line`."""

import pytest

from tests.calls.reconstruction.line import Line

SILENT, DOUBT, NEAR = "no_confirmation", "unknown", "not_called"


@pytest.mark.parametrize(
    ("places", "listed"),
    [
        ([39.5, 38.4], True),  # 9.9 km from the coverage
        ([39.5, 38.6], False),
        ([35, 34, 34.02], True),  # the noise of a stand does not hide where it came from
        ([34.05, 34], False),
        ([33, 34], False),
        ([35, 33, 34], False),
        ([34], False),
    ],
)
def test_a_train_within_10_km_and_nearer_than_at_its_last_place_is_approaching(places, listed):
    line = Line(running=True, end=5)
    for n, km in enumerate(reversed(places)):
        line.report(7, 5 - 60 * n, km)
    assert line.verdict(7) == (NEAR if listed else None)


@pytest.mark.parametrize(("metres", "listed"), [(80, False), (130, True)])
def test_less_than_100_m_nearer_is_the_noise_of_a_standing_train(metres, listed):
    line = Line(running=True, end=5)
    line.report(7, -20, 34 + metres / 1000, accuracy=5), line.report(7, 5, 34, accuracy=5)
    assert line.verdict(7) == (NEAR if listed else None)


def test_nobody_is_approaching_a_call_that_has_ended():
    line = Line()
    line.runs(7, 4, 100), line.runs(8, 9.5, 60)
    assert (line.verdict(7), line.verdict(8), line.train(8).approaching) == (None, NEAR, False)


@pytest.mark.parametrize(
    ("reports", "listed"),
    [
        ([(-100, 9.8), (10, 8), (40, 7.5)], True),
        ([(-130, 9.8), (10, 8), (40, 7.5)], False),
        ([(-10, 7.5), (20, 8), (140, 9.8)], True),
        ([(-10, 7.5), (20, 8), (160, 9.8)], False),
    ],
)
def test_a_train_is_near_the_edge_by_its_reports_within_2_minutes_of_the_call(reports, listed):
    line = Line()
    for t, km in reports:
        line.report(7, t, km)
    assert line.verdict(7) == (NEAR if listed else None)


@pytest.mark.parametrize(
    ("pause", "metres", "kmh", "same"),
    [
        (0, 100, 36, True),
        (-10, 0, 36, False),
        (120, 100, 36, True),
        (121, 100, 36, False),
        (50, 2600, 144, True),  # 40 m/s, with 10 m/s to spare and 100 m of error at either end
        (50, 2800, 144, False),
        (50, 680, None, True),
        (50, 710, None, False),
    ],
)
def test_a_number_that_begins_where_another_ended_may_be_the_same_train(pause, metres, kmh, same):
    line = Line()
    line.report(7, -30, 19.5), line.report(7, -10, 20, speed=kmh)
    line.report(8, pause - 10, 20 + metres / 1000), line.report(8, 200, 24), line.confirms(8)
    assert line.verdict(7) == (DOUBT if same else SILENT)


def test_a_cell_or_no_place_at_all_is_too_vague_to_make_two_numbers_one_train():
    line = Line()
    line.report(7, 10, cell=5), line.report(8, 20, 22), line.confirms(8)
    line.report(9, 20, lat=0.0, lon=0.0), line.confirms(9), line.report(6, 0, lat=0.0, lon=0.0)
    assert line.verdict(7) == SILENT


def test_a_train_is_taken_for_another_only_if_it_has_no_radio_and_the_other_confirmed():
    for own_radio, confirmed, running, verdict in [
        (True, True, False, "no_confirmation"),
        (False, False, False, "no_confirmation"),
        (False, True, True, "running"),
    ]:
        line = Line(running=running)
        line.report(7, 0, 22), line.report(8, 10, 22.1)
        if own_radio:
            line.holds("3107", "03120000701")
        if confirmed:
            line.confirms(8)
        assert {c.name: c.standing for c in line.judge().consists}["Train 7"] == verdict


def test_a_distance_is_from_the_last_place_before_the_end_or_else_the_first_after():
    line = Line()
    line.calls(km=18)
    line.report(7, -10, 21), line.report(7, 30, 22), line.report(7, 60, 23)
    line.report(8, 60, 24), line.report(8, 90, 25)
    line.runs(9, 18, north=0.3)
    line.report(6, 20, 19), line.report(6, 60, 20)
    assert [round(line.train(n).distance, -2) for n in (6, 7, 8, 9)] == [1000, 4000, 6000, 300]


def test_a_train_that_the_plan_cannot_place_has_no_distance():
    line = Line(unplaced=(4,))
    line.calls(km=None), line.report(1, 10, cell=4), line.runs(7, 26)
    assert (line.train(1).distance, line.train(7).distance) == (None, 0)
    line = Line(unplaced=(3, 4, 5, 6))
    line.runs(7, 40), line.confirms(7)
    assert line.train(7).distance is None


def test_a_train_is_served_elsewhere_only_if_every_report_says_so():
    line = Line()
    line.report(7, -10, 30, cell=7), line.report(7, 40, 30.1), line.confirms(7)
    assert (line.train(7).presence, line.train(7).outside) == ("outside", False)


def test_a_position_in_a_confirmation_counts_only_where_there_is_no_other():
    line = Line()
    line.runs(7, 22), line.confirms(7, latitude=5.0, longitude=30.0)
    line.confirms(8, latitude=0.0, longitude=30.1), line.confirms(9, latitude=0.5, longitude=0.0)
    assert [line.train(n).outside for n in (7, 8, 9)] == [False, True, True]
    line = Line(unplaced=(3,))
    line.confirms(7, latitude=5.0, longitude=30.0)
    assert not line.train(7).outside


def test_a_train_is_outside_a_sector_that_is_nowhere_near_only_if_it_is_located():
    line = Line(drawn=False, unplaced=(7,))
    line.calls(erec_sect_id=[9], km=None), line.runs(1, 14, cell=3)
    line.declines(7, [2]), line.report(7, -10, cell=7), line.report(7, 40, cell=7)
    line.declines(8, [2]), line.runs(8, 26, cell=6)
    assert (line.verdict(7), line.verdict(8)) == (DOUBT, "rightly_stayed_out")


def test_a_serving_cell_shows_when_a_train_entered_the_area_afterwards():
    line = Line()
    for t, cell in [(-200, 3), (-10, 2), (40, 2), (70, 3)]:
        line.report(7, t, cell=cell)
    assert line.train(7).reason.endswith("It entered the area about 40 s afterwards.")


@pytest.mark.parametrize("half", [{"latitude": 0.5}, {"longitude": 30.1}])
def test_half_a_position_in_a_confirmation_is_no_position(half):
    line = Line()
    line.confirms(7, **half)
    assert not line.train(7).outside


def test_a_change_of_number_casts_doubt_only_on_a_train_in_the_area():
    for km, verdict in [(22, DOUBT), (50, None)]:
        line = Line()
        line.report(7, 0, km), line.report(8, 10, km + 0.1), line.confirms(8)
        assert line.verdict(7) == verdict


def test_a_train_that_has_entered_or_confirmed_is_neither_approaching_nor_at_the_edge():
    line = Line(running=True)
    line.report(7, -60, 10), line.report(7, 30, 14)
    line.runs(8, 9.5, 60), line.confirms(8, 0, 10)
    assert not any(train.approaching or train.near_edge for train in line.judge().trains)
    assert (len(line.found.trains), line.train(8).declined_at) == (2, None)


def test_an_unlocated_train_whose_conductor_confirmed_is_listed_with_its_driver_in_doubt():
    line = Line()
    line.confirms(7, fnr="03120000710")
    assert (line.verdict(7), line.train(7).driver) == (DOUBT, True)


def test_a_cell_that_the_plan_lacks_does_not_undo_a_fix_far_outside():
    line = Line()
    line.report(7, -10, 40), line.report(7, 40, cell=99), line.confirms(7)
    assert line.train(7).outside


def test_a_report_dated_after_now_does_not_hide_an_approach():
    line = Line(running=True, end=5)
    line.report(7, -55, 35), line.report(7, 5, 34), line.report(7, 65, 33)
    assert line.train(7).approaching


def test_a_train_beside_the_caller_is_at_no_distance():
    line = Line()
    line.calls(km=None), line.runs(1, 18, north=0.3), line.runs(7, 18, north=0.3)
    assert line.train(7).distance == 0


def test_a_cell_that_the_plan_lacks_is_neither_near_the_area_nor_in_it():
    line = Line(cells=[7])  # in the middle of the plan
    line.report(7, -10, cell=99), line.report(7, 40, cell=99)
    line.runs(8, 26.5, times=[-10, 40]), line.report(8, 300, cell=99)
    assert (line.verdict(7), line.verdict(8)) == (None, NEAR)
    assert "entered" not in line.train(8).reason
