"""When a call ran, and what held at a given time. See "Times" in the manual."""

import pytest

from acknowledgement_centre.calls.reconstruction import assembly
from acknowledgement_centre.calls.reconstruction.facts import Moment, Period, Window
from tests.calls.reconstruction.line import Line, at

CAB, HOURS_6 = "31840007", 6 * 3600


def test_a_reported_time_is_exact_and_an_estimate_lies_from_11_s_before_to_1_s_after():
    exact, estimate = Moment.of(at(0), reported=True), Moment.of(at(0))
    assert (exact.first, exact.last, exact.reported) == (at(0), at(0), True)
    assert (estimate.first, estimate.last, estimate.reported) == (at(-11), at(1), False)
    untrusted = Moment.of(at(0), trusted=False)
    assert (untrusted.earliest, untrusted.latest) == (None, None)
    assert (untrusted.first, untrusted.last) == (at(0), at(0))


def test_a_calls_times_are_trusted_only_if_both_ends_are():
    sound, doubtful = Moment.of(at(0)), Moment.of(at(0), trusted=False)
    windows = Window(sound, sound), Window(sound, doubtful), Window(doubtful, sound)
    assert [window.trusted for window in windows] == [True, False, False]
    assert [window.first for window in windows] == [at(-11), at(-11), at(0)]
    assert not windows[0].running


@pytest.mark.parametrize(
    ("reported", "initiator", "first"), [(True, None, 0), (False, 1, -11), (False, None, -120)]
)
def test_a_start_that_nobody_vouches_for_is_looked_for_2_minutes_back(reported, initiator, first):
    line = Line(reported=reported)
    line.call.initiator_id = initiator
    assert line.judge().window.first == at(first)


@pytest.mark.parametrize(("end", "trusted"), [(HOURS_6, True), (HOURS_6 + 1, False)])
def test_no_call_lasts_longer_than_six_hours(end, trusted):
    window = Line(end=end, reported=False).judge().window
    assert (window.trusted, window.end.at) == (trusted, at(HOURS_6))


def test_a_running_call_lasts_until_exactly_now():
    assert assembly._window(Line(running=True).call, at(50)).end == (at(50), at(50), at(50), True)


@pytest.mark.parametrize(
    ("start", "end", "verdict"),
    [(True, True, "joined_late"), (True, False, "joined"), (False, True, "joined")],
)
def test_a_calls_length_is_the_switchs_only_if_it_reported_both_ends(start, end, verdict):
    line = Line()
    line.call.start_reported, line.call.end_reported = start, end
    line.confirms(7, 8)
    assert line.verdict(7) == verdict


def test_the_timer_of_a_radio_that_stayed_out_does_not_lengthen_the_call():
    line = Line(reported=False)
    line.confirms(7), line.confirms(8, -20, erec_join=False)
    assert line.verdict(7) == "joined"


def test_a_number_is_held_from_its_registration_until_just_before_its_end():
    period = Period("", at(0), at(10), "Deregistered", False)
    assert [period.holds(at(t)) for t in (-1, 0, 9, 10)] == [False, True, True, False]
    overlaps = [period.overlaps(at(t), at(t + 5)) for t in (-6, -5, 9, 10)]
    assert overlaps == [False, True, True, False]


def test_a_list_holds_from_its_sending_until_it_runs_out_and_needs_an_erec_registration():
    line = Line()
    line.holds(CAB, "03120000701"), line.told(CAB, -9, (3,)), line.told(CAB, 0, (1,), valid=60)
    radio = line.radio(CAB)
    assert radio.told(at(0)) is None
    line.holds(CAB, "", until=-100), line.holds(CAB, "", since=-50)
    assert [radio.told(at(t)) for t in (-10, -1, 0, 60, 61)] == [None, (3,), (1,), (1,), None]


@pytest.mark.parametrize(
    ("fields", "heard"),
    [
        ({"role": "initiator", "t_dur": 0}, True),
        ({"role": "initiator", "erec_join": False}, True),
        ({"t_dur": 1}, True),
        ({"t_dur": 0}, False),
    ],
)
def test_a_caller_always_heard_its_call_and_a_receiver_only_if_it_spent_time_in_it(fields, heard):
    assert Line().account(7, **fields).heard is heard


def test_nobody_is_called_late_by_times_that_are_in_doubt():
    line = Line(reported=False)
    line.call.times_trusted = False
    line.confirms(7, 20), line.confirms(8)
    assert line.verdict(7) == "joined"


@pytest.mark.parametrize("second", [0, 30])
def test_a_calls_first_and_last_moments_belong_to_it(second):
    line = Line(unplaced=(4,))
    line.report(7, second, cell=4)
    assert line.verdict(7) == "no_confirmation"


def test_a_position_holds_from_its_own_time():
    line = Line()
    line.report(7, 10, 22)
    radio = line.train(7).facts
    assert (radio.position_at(at(9)), radio.position_at(at(10)).at) == (None, at(10))
