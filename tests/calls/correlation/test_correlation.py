import pytest

from acknowledgement_centre.calls.correlation.grouping import correlate, reach
from acknowledgement_centre.confirmations.wire.uui import (
    CAUSE_LEFT_BY_USER,
    CAUSE_POWER_LOST,
    CAUSE_RADIO_LINK_LOST,
    T_DUR_MAX,
)
from acknowledgement_centre.simulator.accuracy import episodes
from tests.calls.correlation.sightings import declined, heard


def calls(*sightings):
    """Each call as the letters of its radios, one letter to a confirmation."""
    return [
        "".join(sorted(attempts[0].msisdn for attempts in call.confirmations))
        for episode in episodes(sightings)
        for call in correlate(episode)
    ]


def times(*sightings):
    return [(call.start, call.end) for call in correlate(sightings)]


def call(radios, start, end):
    """A call heard in full. A capital letter is an initiator."""
    return [
        heard(radio, start, end, initiator=radio.isupper(), transit=1 + 4 * n % 10)
        for n, radio in enumerate(radios)
    ]


def test_no_attempts_make_no_calls():
    assert correlate([]) == []


def test_a_call_takes_the_earliest_estimate_and_the_duration_of_its_initiator():
    initiator = heard("A", 0, 30, initiator=True, transit=9)
    assert times(initiator, heard("b", 0.5, 30, transit=2)) == [(2, 32)]


def test_overlapping_reports_are_one_call_though_their_durations_differ():
    initiator = heard("A", -35, -5, initiator=True, cause=CAUSE_LEFT_BY_USER, transit=0)
    receiver = heard("b", -57, -12, waited=12, transit=0)
    assert calls(initiator, receiver) == ["Ab"]
    assert times(initiator, receiver) == [(-35, -5)]


@pytest.mark.parametrize("length", [5, 10, 30])
@pytest.mark.parametrize("surplus", [1, 3, 8])
def test_a_receiver_may_report_a_longer_call_than_the_initiator(length, surplus):
    assert calls(*call("A", 0, length), heard("b", -surplus, length)) == ["Ab"]


@pytest.mark.parametrize("gap", [2, 5, 10])
@pytest.mark.parametrize("second", ["Abc", "Def", "def"])
def test_calls_a_few_seconds_apart_stay_two_calls(gap, second):
    assert calls(*call("Abc", 0, 30), *call(second, 30 + gap, 60 + gap)) == ["Abc", second]


def test_two_calls_stay_apart_when_transit_makes_them_overlap():
    first = heard("A", 0, 20, initiator=True, transit=10)
    assert calls(first, heard("B", 23, 43, initiator=True, transit=1)) == ["A", "B"]


def test_two_receivers_alone_with_a_pause_between_them_tell_of_two_calls():
    assert calls(heard("a", 0, 30), heard("b", 35, 65)) == ["a", "b"]


def test_late_entry_and_early_leave_belong_to_the_call_and_leave_its_times_alone():
    partial = [heard("x", 55, 60, transit=10), heard("y", 0, 4, cause=CAUSE_LEFT_BY_USER)]
    assert calls(*call("Abc", 0, 60), *partial, *call("Def", 70, 100)) == ["Abcxy", "Def"]
    assert times(*call("Abc", 0, 60), *partial) == [(1, 61)]


@pytest.mark.parametrize("cause", [CAUSE_RADIO_LINK_LOST, CAUSE_LEFT_BY_USER])
@pytest.mark.parametrize("receivers", ["b", "bcd"])
def test_a_call_goes_on_after_its_initiator_has_gone(cause, receivers):
    sightings = [heard("A", 0, 8, initiator=True, cause=cause), *call(receivers, 0, 90)]
    assert calls(*sightings, heard("z", 70, 90)) == [f"A{receivers}z"]
    assert times(*sightings) == [(1, 91)]


def test_two_drivers_who_press_at_once_make_one_call():
    second = heard("B", 0.7, 40, initiator=True, transit=10)
    assert calls(*call("Acd", 0, 40), second) == ["ABcd"]


def test_a_radio_that_drops_out_and_returns_has_two_confirmations_in_one_call():
    stays = heard("x", 0, 20, cause=CAUSE_RADIO_LINK_LOST), heard("x", 40, 60)
    assert calls(*call("Ab", 0, 60), *stays) == ["Abxx"]


@pytest.mark.parametrize("t_dur", [0, 300])
def test_a_radio_that_declined_belongs_to_the_call_that_was_starting(t_dur):
    both = declined("x", 0.5, t_dur=t_dur), declined("x", 35.5, t_dur=t_dur)
    assert calls(*call("Abc", 0, 30), *call("Def", 35, 65), *both) == ["Abcx", "Defx"]


def test_radios_that_declined_tell_of_a_call_that_nobody_else_confirmed():
    assert calls(declined("x", 0), declined("y", 0, transit=9), declined("x", 60)) == ["xy", "x"]


def test_retries_after_a_short_call_are_still_one_confirmation():
    retry = heard("A", 0, 5, initiator=True, waited=40, transit=10)
    assert calls(*call("Abc", 0, 5), retry) == ["Abc"]
    assert calls(*call("A", 0, 5), retry) == ["A"]


def test_the_same_radios_in_equal_short_calls_are_not_retries():
    assert calls(*call("Abc", 0, 5), *call("Abc", 10, 15)) == ["Abc", "Abc"]


@pytest.mark.parametrize("length", [100, 3600, 86400, T_DUR_MAX / 10])
@pytest.mark.parametrize("freak", ["x", "X"])
@pytest.mark.parametrize("radios", [("Abc", "Def"), ("abc", "def")])
def test_one_freak_duration_glues_no_calls_together(length, freak, radios):
    sightings = [*call(radios[0], 0, 30), *call(radios[1], 60, 90), *call(freak, 90 - length, 90)]
    assert calls(*sightings) == [radios[0], "".join(sorted(radios[1] + freak))]
    assert times(*sightings) == [(1, 31), (61, 91)]


def test_a_timer_that_ran_on_does_not_lengthen_the_call():
    assert times(*call("Abc", 0, 30), heard("x", 0, 500)) == [(1, 31)]


def test_untrusted_times_join_a_call_but_never_shape_it():
    doubtful = heard("x", 10, 80, cause=CAUSE_POWER_LOST, trusted=False)
    assert calls(*call("A", 0, 30), doubtful) == ["Ax"]
    assert times(*call("A", 0, 30), doubtful) == [(1, 31)]


def test_untrusted_times_far_from_any_call_are_not_claimed_for_one():
    doubtful = heard("x", 300, 320, cause=CAUSE_POWER_LOST, trusted=False)
    assert times(*call("Abc", 0, 30), doubtful) == [(1, 31), (301, 321)]


def test_a_reach_is_the_interval_and_the_spread_of_transit():
    assert reach(heard("a", 100, 130, transit=0)) == pytest.approx((88, 130), abs=0.01)
    assert reach(declined("a", 100, t_dur=300, transit=0)) == pytest.approx((88, 100), abs=0.01)
