"""What it takes to call a train spared, or its list stale. The figures follow from `line`."""

import pytest

from tests.calls.reconstruction.line import Line

CAB = "31840007"
SPARED, STALE, DOUBT = "rightly_stayed_out", "stale_list", "unknown"


def call_to_sector_1(caller=18, **options):
    line = Line(**options)
    line.calls(km=caller, erec_sect_id=[1], erec_join=True)
    return line


def test_times_in_doubt_prove_neither_a_stale_list_nor_a_wrong_sector():
    line = call_to_sector_1(23.5, reported=False)
    line.call.times_trusted = False
    line.runs(7, 17), line.declines(7, [2])
    assert (line.verdict(7), line.found.wrong_sector) == (DOUBT, "")


def test_a_radio_whose_timers_are_in_doubt_is_not_spared():
    line = call_to_sector_1()
    line.runs(7, 26), line.declines(7, [2], doubts=["t_rel_saturated"])
    assert line.verdict(7) == DOUBT


def test_a_radio_that_reports_no_decision_is_not_spared():
    line = call_to_sector_1()
    line.runs(7, 26), line.confirms(7, 1, 1, erec_sect_id=[2])
    assert line.verdict(7) == DOUBT


def test_a_caller_first_located_minutes_later_was_in_no_known_sector():
    line = call_to_sector_1(None)
    line.report(1, 200, 26)
    assert line.judge().wrong_sector == ""


def test_a_caller_that_the_plan_cannot_place_was_in_no_known_sector():
    line = call_to_sector_1(None, drawn=False, unplaced=(6,))
    line.report(1, -10, cell=6), line.report(1, 40, cell=6)
    assert line.judge().wrong_sector == ""


def test_a_sector_that_the_caller_was_only_told_is_not_stated_as_a_fact():
    line = Line()
    line.calls(km=23.5), line.holds("31840001", ""), line.told("31840001", -60, (1,))
    assert "seems to have gone to sector 1" in line.judge().wrong_sector


def test_nobody_is_blamed_for_staying_out_of_a_call_whose_sector_is_unknown():
    line = Line()
    line.runs(7, 26), line.declines(7, [])
    assert line.verdict(7) == DOUBT


@pytest.mark.parametrize(("called", "verdict"), [([1], SPARED), ([], "wrongly_stayed_out")])
def test_the_list_that_a_radio_was_told_stands_in_for_its_own(called, verdict):
    line = Line()
    line.calls(erec_sect_id=called), line.runs(7, 26), line.declines(7, None)
    line.holds(CAB, ""), line.told(CAB, -60, (2,))
    assert line.verdict(7) == verdict


def test_where_a_train_was_before_the_call_does_not_count_against_it():
    line = call_to_sector_1()
    line.runs(7, 20.4, 144), line.declines(7, [2])  # it left sector 1 ten seconds before
    assert line.verdict(7) == SPARED


def test_a_train_that_may_have_left_the_sector_as_it_decided_held_no_stale_list():
    line = call_to_sector_1(end=60)
    line.runs(7, 19.6, 144), line.declines(7, [2], t=11)  # at the boundary after 10 s
    assert line.verdict(7) == DOUBT


def test_a_train_is_said_to_be_in_the_callers_sector_only_if_both_certainly_were():
    on_the_boundary = call_to_sector_1(23.5)
    on_the_boundary.runs(7, 20), on_the_boundary.declines(7, [2])
    assert on_the_boundary.verdict(7) == DOUBT
    assert on_the_boundary.train(7).reason.endswith("It may have been in sector 1.")

    line = call_to_sector_1(None, tracks="none")
    line.runs(1, 23.5, north=0.3), line.runs(7, 26), line.declines(7, [2])
    assert line.verdict(7) == DOUBT
    assert line.train(7).reason.endswith("in sector 2, where the caller may have been.")


def test_a_train_that_has_aged_out_is_not_spared():
    line = call_to_sector_1()
    line.report(7, -1000, 50), line.declines(7, [2])
    assert line.verdict(7) == DOUBT


def test_a_train_is_not_spared_where_part_of_the_callers_sector_cannot_be_placed():
    line = call_to_sector_1(None, drawn=False, unplaced=(14,), tracks="none")
    line.runs(1, 26, cell=6), line.runs(7, 26, north=20), line.declines(7, [2])
    assert line.verdict(7) == DOUBT


def test_a_list_is_stale_even_if_the_radio_decided_only_as_the_call_ended():
    line = call_to_sector_1()
    line.runs(7, 17), line.declines(7, [2], t=30)
    assert line.verdict(7) == STALE


def test_an_unknown_sector_may_lie_in_a_part_of_the_area_that_the_plan_cannot_place():
    line = Line(unplaced=(3,))
    line.calls(erec_sect_id=[9]), line.runs(7, 26), line.declines(7, [2])
    assert line.verdict(7) == DOUBT


@pytest.mark.parametrize(("caller", "held"), [(18, None), (18, [1]), (20, [2])])
def test_in_a_call_of_unknown_sector_a_stale_list_must_lack_the_callers_certain_one(caller, held):
    line = Line()
    line.calls(km=caller), line.runs(7, 17), line.declines(7, held)
    assert line.verdict(7) == DOUBT
