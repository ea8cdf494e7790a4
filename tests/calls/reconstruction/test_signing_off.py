"""What follows when a radio signed off. The figures follow from `line`."""

import pytest

from acknowledgement_centre.calls.reconstruction.facts import Period
from tests.calls.reconstruction.line import POWER, Line, at, number

CAB, OTHER, BORDER = "31840007", "31849999", "Left at a border"
SILENT, DOUBT = "no_confirmation", "unknown"


def inside():
    """Train 7 is certainly in the area, and is not located after second -20."""
    line = Line()
    line.report(7, -20, 20)
    return line


@pytest.mark.parametrize(
    ("periods", "verdict"),
    [
        ([(number(7), -600, 0, "")], DOUBT),
        ([(number(7), -600, 1, "")], SILENT),
        ([(number(7), -600, -10, ""), ("", -600, None, "")], SILENT),
        ([(number(7), -600, None, ""), ("", -600, -10, "")], SILENT),
        ([(number(7), -600, None, ""), ("", -600, 0, BORDER)], None),
        ([(number(7), -600, None, ""), ("", -600, 10, BORDER)], SILENT),
        ([(number(7), -600, -10, BORDER)], None),
        ([(number(7), -600, None, ""), ("", -600, -10, BORDER), ("", -5, None, "")], SILENT),
        ([(number(7), -600, -30, ""), ("", 50, 90, "")], SILENT),
        ([(number(7), -600, None, ""), ("", -600, -10, ""), ("", 50, 90, BORDER)], SILENT),
    ],
)
def test_a_radio_has_signed_off_only_if_it_held_nothing_during_the_call(periods, verdict):
    line = inside()
    for period in periods:
        line.holds(CAB, *period)
    assert line.verdict(7) == verdict


def test_a_position_sent_with_the_signing_off_does_not_undo_it():
    line = inside()
    line.holds(CAB, number(7), until=-20)
    assert line.verdict(7) == DOUBT
    assert "signed off" in line.train(7).reason


def test_a_radio_that_signed_off_and_is_first_located_much_later_was_not_there():
    line = Line()
    line.report(7, 400, 22), line.holds(CAB, number(7), until=-20)
    assert line.verdict(7) is None


def test_a_train_has_not_signed_off_while_one_of_its_radios_is_on():
    line = inside()
    line.holds(CAB, number(7)), line.holds(CAB, "", until=-10, ending=BORDER)
    line.holds(OTHER, number(7, "02"))
    assert line.verdict(7) == SILENT


def test_one_radio_at_the_border_shows_that_its_train_has_left():
    line = inside()
    (
        line.holds(CAB, number(7), until=-10, ending=BORDER),
        line.holds(OTHER, number(7, "02"), until=-9),
    )
    assert line.verdict(7) is None


def test_a_train_has_stopped_only_when_all_its_radios_signed_off_long_before():
    line = Line()
    line.report(7, -200, 35)
    line.holds(CAB, number(7), until=-190), line.holds(OTHER, number(7, "02"), until=-120)
    assert line.verdict(7) == DOUBT


def test_a_train_that_crossed_into_a_shared_area_may_still_be_in_it():
    line = inside()
    line.holds(CAB, number(7), until=-10, ending=BORDER)
    assert line.scene.labels  # read before the neighbour's side is added, which needs a database
    line.scene.area["sides"].append({"mcc_mnc": "262-10", "cells": []})
    assert line.verdict(7) == DOUBT
    assert "crossed the border" in line.train(7).reason


def test_a_confirmation_outweighs_signing_off():
    line = inside()
    line.holds(CAB, number(7), until=-10, ending=BORDER), line.confirms(7)
    assert (line.verdict(7), line.train(7).expected) == ("joined", True)


def test_signing_off_does_not_bring_a_distant_train_into_doubt():
    line = Line()
    line.report(7, -20, 50), line.holds(CAB, number(7), until=-10)
    assert line.verdict(7) is None


@pytest.mark.parametrize(
    ("since", "until", "fields"),
    [
        (-200, -100, {"cause": POWER}),
        (-200, -100, {"doubts": ["t_rel_saturated"]}),
        (-20, 50, {"erec_join": False}),
    ],
)
def test_an_earlier_call_or_one_that_it_declined_explains_no_silence(since, until, fields):
    line = inside()
    line.elsewhere["7"] = [line.account(7, since, until, **fields)]
    assert line.train(7).reason.endswith("No radio is known for it.")


def test_silence_is_explained_by_the_last_registration_that_ended():
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7), until=40, ending="Forced off")
    assert line.train(7).reason.endswith("around the call: Forced off.")
    line.holds(CAB, "", until=50, ending="Timed out.")
    assert line.train(7).reason.endswith("around the call: Timed out.")


@pytest.mark.parametrize(("before", "after"), [(22, 35), (35, 22)])
def test_a_train_seen_in_the_area_on_either_side_of_its_silence_stays_listed(before, after):
    line = Line()
    line.report(7, -200, before), line.holds(CAB, number(7), until=-190), line.report(7, 400, after)
    assert line.verdict(7) == DOUBT


@pytest.mark.parametrize("until", [-10, 10])
def test_a_registration_that_merely_ran_out_is_no_signing_off(until):
    line = inside()
    line.radio(CAB).periods.append(Period(number(7), at(-600), at(until), "", False))
    assert line.verdict(7) == SILENT
    assert "Nothing recorded" in line.train(7).reason
