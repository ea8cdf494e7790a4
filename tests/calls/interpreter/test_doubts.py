"""Copies, stopped timers, radios with no time in the call, and placements that are in doubt."""

import pytest

from acknowledgement_centre.calls import corrections
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.confirmations.wire.uui import CAUSE_LEFT_BY_USER, CAUSE_POWER_LOST
from tests.calls.interpreter.evidence import at, deliver, heard
from tests.calls.interpreter.orders import in_any_order, switch, usual
from tests.calls.pages import radios

pytestmark = pytest.mark.django_db
TRUST = "confirmation_count", "times_trusted"


def doubtful():
    return sorted(Confirmation.objects.filter(placement_doubtful=True).values_list("msisdn"))


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("later", [180, 3000])
def test_the_same_bytes_sent_again_make_no_trusted_call(count, later):
    messages = *usual(0, 30), *usual(0, 30, transit=later)[:count]
    assert in_any_order(messages, *TRUST) == [(2, True), (count, False)]
    assert Confirmation.objects.filter(doubts=["resent"]).count() == count


def test_a_copy_close_to_its_call_is_only_another_attempt():
    assert in_any_order([*usual(0, 20), heard("2", 0, 20, transit=25)], *TRUST) == [(2, True)]


def test_a_gateway_that_dates_its_confirmations_is_believed(api_as):
    gateway, first = api_as("gateway"), radios.radio(1, at=radios.lately(), start=-300)
    radios.deliver(gateway, first, radios.radio(1, at=radios.lately(), start=-150))
    radios.deliver(gateway, {"msisdn": "1", "uui": first["uui"]})
    trust = Call.objects.order_by("started_at").values_list("times_trusted", flat=True)
    assert list(trust) == [True, True, False]


def test_a_real_second_call_stands_although_one_radio_repeats_its_timers():
    second = heard("1", 200, 230, initiator=True, wait=9), heard("2", 200, 230)
    assert in_any_order([*usual(0, 30), *second], *TRUST) == [(2, True), (2, True)]
    assert doubtful() == [("2",)]


STOPPED = heard("9", 0, 10, cause=CAUSE_POWER_LOST, transit=140)


@pytest.mark.parametrize("reports", [(), switch(0, 30), switch(0, 30)[:1]])
def test_a_stopped_timer_makes_no_trusted_call(reports):
    assert in_any_order([*reports, *usual(0, 30), STOPPED], *TRUST) == [(2, True), (1, False)]


def test_a_stopped_timer_does_not_lengthen_a_call_whose_end_was_not_reported():
    left = heard("2", 0, 20, cause=CAUSE_LEFT_BY_USER)
    assert in_any_order([switch(0, 30)[0], left, STOPPED], "ended_at") == [(at(20),)]


def test_a_receiver_with_no_time_in_the_call_and_no_decision_stayed_out(api_as, client_as):
    joined = heard("8", 30, 30, erec=Erec((1,), 3, 1, joined=True))
    deliver(*usual(0, 30), joined, *usual(35, 80), heard("9", 35, 35, transit=1))
    first, second = Call.objects.order_by("started_at")
    assert (first.declined_count, second.declined_count) == (0, 1)
    (row,) = api_as("analyst").get("/api/v1/confirmations/?msisdn=9").json()["results"]
    assert (row["call"], row["erec_join"], row["stayed_out"]) == (second.id, None, True)
    assert (
        "No time in the call" in client_as("analyst").get(f"/calls/{second.id}/?show=declined").text
    )


def between_two_calls():
    """It may have heard the last 2 s of the first call, or the first 2 s of the second."""
    return *usual(0, 30, transit=5), heard("9", 32, 34, transit=5), *usual(32, 72, transit=5)


def test_a_confirmation_between_two_calls_is_shown_as_doubtful(api_as, client_as):
    assert len(in_any_order(between_two_calls(), *TRUST)) == 2
    assert doubtful() == [("9",)]
    (row,) = api_as("analyst").get("/api/v1/confirmations/?msisdn=9").json()["results"]
    assert row["placement_doubtful"]
    page = client_as("analyst").get(f"/calls/{row['call']}/?show=remarks")
    assert "May be of another call" in page.text


def test_an_analyst_who_moves_a_confirmation_settles_the_doubt():
    deliver(*between_two_calls())
    one = Confirmation.objects.get(msisdn="9")
    corrections.move(one.id, Call.objects.exclude(id=one.call_id).get().id, "Recorder", "analyst")
    assert doubtful() == []
    corrections.undo(one.id, "A mistake", "analyst")
    assert doubtful() == [("9",)]
