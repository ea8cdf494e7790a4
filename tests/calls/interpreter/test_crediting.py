"""What a reported call is credited with, and what an undated report says about its times."""

import pytest

from acknowledgement_centre.confirmations.wire.uui import CAUSE_LEFT_BY_USER, T_DUR_MAX, T_REL_MAX
from tests.calls.interpreter.evidence import at, heard, reported
from tests.calls.interpreter.orders import in_any_order, switch, usual

pytestmark = pytest.mark.django_db
TIMES = "started_at", "ended_at", "start_reported", "end_reported"


def undated(event, arrival, **fields):
    return reported(event, arrival, at=None, **fields)


@pytest.mark.parametrize(
    "stay",
    [(0, 40), (-25, 30), (-60, 90), (-15, 10), (25, 50)],
    ids=["longer", "much longer", "around it", "before its start", "after its end"],
)
def test_a_confirmation_that_cannot_be_of_a_reported_call_is_not_credited_to_it(stay):
    messages = *switch(0, 30), *usual(0, 30), heard("9", *stay)
    calls = in_any_order(messages, "start_reported", "confirmation_count")
    assert sorted(calls) == [(False, 1), (True, 2)]


def test_a_call_that_overlaps_a_reported_one_is_not_trusted():
    messages = *switch(0, 30), heard("9", 1, 70)
    assert in_any_order(messages, "confirmation_count", "times_trusted") == [(0, True), (1, False)]


def test_a_running_call_is_not_credited_with_a_stay_that_began_before_it():
    messages = reported("start", 0), heard("9", -30, -2, transit=6)
    assert in_any_order(messages, "start_reported", "confirmation_count") == [(False, 1), (True, 0)]


def test_transit_timers_and_full_counters_cost_no_confirmation_its_call():
    odd = heard("3", -1, 31), heard("4", 28, 30, transit=10), heard("5", 0, 30, transit=-8)
    full = heard("6", 0, 30, t_dur=T_DUR_MAX), heard("7", 0, 30, t_rel=T_REL_MAX)
    assert in_any_order([*switch(0, 30), *usual(0, 30), *odd, *full], "confirmation_count") == [
        (7,)
    ]


def test_a_call_after_one_whose_end_was_held_up_is_a_call_of_its_own():
    messages = reported("start", 0), undated("end", 200), *usual(0, 30), *usual(100, 140)
    assert in_any_order(messages, "ended_at") == [(at(30),), (at(140),)]


@pytest.mark.parametrize(
    ("reports", "start_reported", "end_reported"),
    [
        ([reported("start", 0), undated("end", 50)], True, False),
        ([undated("start", 20), reported("end", 30)], False, True),
        ([undated("start", 18), undated("end", 48)], False, False),
        ([undated("start", 70), undated("end", 70)], False, False),
        ([undated("start", 12)], False, False),
        ([undated("end", 70)], False, False),
        (
            [undated("start", 60, switch_call_id="a"), reported("end", 30, switch_call_id="a")],
            False,
            True,
        ),
    ],
)
def test_radios_that_tell_of_an_earlier_time_overrule_an_undated_report(
    reports, start_reported, end_reported
):
    calls = in_any_order([*reports, *usual(0, 30)], *TIMES)
    assert calls == [(at(0), at(30), start_reported, end_reported)]


def test_a_prompt_undated_report_stays_the_time():
    messages = undated("start", 1), undated("end", 31), *usual(0, 30)
    assert in_any_order(messages, *TIMES) == [(at(1), at(31), True, True)]


def test_a_radio_that_left_early_does_not_move_an_undated_end():
    messages = reported("start", 0), undated("end", 50), heard("1", 0, 9, cause=CAUSE_LEFT_BY_USER)
    assert in_any_order(messages, *TIMES) == [(at(0), at(50), True, True)]


@pytest.mark.parametrize(("radios", "trusted"), [((), False), (usual(300, 320), True)])
def test_undated_reports_with_a_known_id_are_trusted_only_if_radios_confirm(radios, trusted):
    again = undated("start", 300, switch_call_id="a"), undated("end", 320, switch_call_id="a")
    messages = *switch(0, 30, switch_call_id="a"), *again, *radios
    assert in_any_order(messages, "times_trusted") == [(True,), (trusted,)]
