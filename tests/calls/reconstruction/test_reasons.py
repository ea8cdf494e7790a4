"""A reason says only what the evidence shows. The figures follow from `line`."""

import pytest

from acknowledgement_centre.calls.reconstruction.facts import OnAir
from acknowledgement_centre.calls.reconstruction.results import Standing, Verdict
from tests.calls.reconstruction.line import HAND, LINK, POWER, Line, at, number

CAB, BORDER = "31840007", "Left at a border"


def test_verdicts_and_standings_have_names_in_plain_words():
    assert (Verdict.JOINED_LATE.label, Verdict.STALE_LIST.label) == (
        "Joined late",
        "Held a stale sector list",
    )
    assert (Standing.RUNNING.label, Standing.CANNOT_TELL.label) == ("In the area", "Cannot tell")
    assert (Verdict.NO_CONFIRMATION.warning, Verdict.JOINED.warning) == (True, False)


def test_no_time_is_quoted_from_a_timer_that_stopped():
    line = Line()
    line.confirms(7, 0, 10, cause=POWER, doubts=["power_lost"]), line.confirms(8)
    assert line.train(7).reason == "Its radio lost power."
    assert line.train(8).reason == "It was in the call for 30 s."


@pytest.mark.parametrize(
    ("cause", "until", "ending", "said"),
    [
        (LINK, 80, BORDER, True),
        (LINK, 81, BORDER, False),
        (LINK, 30, "", False),
        (HAND, 30, BORDER, False),
    ],
)
def test_the_border_explains_only_a_link_lost_within_a_minute_of_it(cause, until, ending, said):
    line = Line()
    line.confirms(7, 0, 20, cause=cause), line.holds(CAB, "", until=until, ending=ending)
    assert ("crossing the border" in line.train(7).reason) == said


@pytest.mark.parametrize(
    ("cells", "said"), [((6, 7), True), ((6, 6), False), ((7, 7), False), ((6,), False)]
)
def test_a_train_ran_out_of_the_area_if_it_was_inside_before_and_outside_after(cells, said):
    line = Line()
    line.confirms(7, 0, 20, cause=LINK)
    for t, cell in zip((0, 40), cells, strict=False):
        line.report(7, t, cell=cell)
    assert ("running out of the area" in line.train(7).reason) == said


def test_a_late_joiner_that_was_inside_did_not_come_from_outside():
    line = Line()
    line.runs(7, 22), line.confirms(7, 8)
    assert line.train(7).reason == "It joined about 8 s after the start."


def test_a_stale_list_names_the_cell_that_did_not_broadcast_the_sector():
    line = Line()
    line.calls(erec_sect_id=[1]), line.runs(7, 17), line.declines(7, [2])
    line.radio(CAB).broadcasts.append(OnAir(at(0), "1-4", (2,)))
    reason = line.train(7).reason
    assert reason.startswith("Did not join: ")
    assert "Cell 1-4 broadcast sector 2" in reason


@pytest.mark.parametrize(
    ("times", "km", "speed", "doubt"),
    [
        (range(-40, 101, 10), 12, 0, "on which side of the area's edge"),
        (range(-40, 101, 10), 12, 90, "repeating an old place"),
        ([0, 10, 20, 40], 12, 90, "on which side of the area's edge"),
        ([10, 20], 12, 90, "on which side of the area's edge"),
        ([-300], 22, 0, "last position is from 5 min"),
        ([200], 22, 0, "first located after the call"),
    ],
)
def test_a_doubt_about_presence_names_its_cause(times, km, speed, doubt):
    line = Line()
    line.runs(7, km, times=times, speed=speed)
    assert doubt in line.train(7).reason


def test_doubtful_times_are_named_as_the_cause_of_doubt():
    line = Line(reported=False)
    line.call.times_trusted = False
    line.runs(7, 22, cell=5)
    assert line.train(7).reason == (
        "It may have been in the area, in cell 1-5. The times of the call are in doubt."
    )
    assert line.found.unknown_why == "The times of the call are in doubt."


@pytest.mark.parametrize(
    ("km", "kmh", "cell", "reason"),
    [
        (22, 0, 5, "It is in the area, in cell 1-5. A radio in a call confirms only after it."),
        (10, 0, 2, "It is just outside the area, in cell 1-2, and is not called."),
        (6, 100, 1, "It is running towards the area, in cell 1-1, and is not called."),
    ],
)
def test_nobody_is_accused_while_the_call_runs(km, kmh, cell, reason):
    line = Line(running=True)
    line.runs(7, km, kmh, range(-40, 31, 10), cell=cell)
    assert line.train(7).reason == reason
    assert line.verdict(7) == ("unknown" if cell == 5 else "not_called")


def test_the_cell_that_is_named_is_the_last_inside_before_the_end():
    line = Line()
    for t, cell in [(-10, 3), (30, 4), (60, 5)]:
        line.report(7, t, cell=cell)
    line.report(8, 10, cell=6), line.report(8, 20, cell=7)
    assert "in cell 1-4." in line.train(7).reason
    assert "in cell 1-6." in line.train(8).reason


def test_a_silent_train_with_an_old_position_says_how_old():
    line = Line()
    line.report(7, -40, 20), line.report(7, 60, 21)
    assert "last located 40 s before the call" in line.train(7).reason


def test_a_radio_of_another_kind_is_told_which_group_it_listens_to():
    for group, shunting, words in [
        ("299", True, "shunters listen"),
        ("599", False, "trains listen"),
    ]:
        line = Line(group=group)
        line.holds(CAB, "", shunting=shunting), line.runs("R" + CAB, 22)
        (entry,) = line.judge().trains
        assert words in entry.reason
        assert line.found.consists == []


def test_a_second_radio_is_excused_only_if_it_was_silent_and_its_train_was_warned():
    line = Line()
    line.runs(7, 22), line.confirms(7), line.holds("3101", number(7, "02"))
    line.confirms(7, msisdn="3102", fnr=number(7, "03"))
    line.runs(8, 12), line.holds("3103", number(8)), line.holds("3104", number(8, "02"))
    assert [t.msisdn for t in line.judge().trains if "on its train" in t.reason] == ["3101"]


@pytest.mark.parametrize(("running", "known"), [(True, False), (False, True), (False, False)])
def test_a_nameless_confirmation_may_explain_only_a_silent_train_with_no_radio(running, known):
    line = Line(running=running)
    line.runs(7, 22), line.confirms(8, fnr="")
    if known:
        line.holds(CAB, number(7))
    assert ("may be on this train" in line.train(7).reason) == (not running and not known)


def test_a_change_of_number_is_offered_only_after_the_call_and_for_a_train_that_confirmed():
    for running in (True, False):
        line = Line(running=running)
        line.report(7, 0, 22), line.report(8, 10, 22.1), line.confirms(8)
        line.report(6, 10, 22.1), line.holds("3106", number(6))
        assert ("confirmed as 8" in line.train(7).reason) == (not running)


def test_a_feed_that_froze_over_the_calls_start_is_named_even_if_it_recovered():
    line = Line()
    line.runs(7, 12, times=range(-40, 21, 10), speed=90), line.report(7, 60, 12.3)
    assert "repeating an old place" in line.train(7).reason
