"""What is taken from a reconstruction, which is made up here."""

from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from acknowledgement_centre.calls.alarms import train_entries
from acknowledgement_centre.calls.alarms.facts import assessment_of, facts_of
from acknowledgement_centre.calls.alarms.rules import Unwarned, Witness
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import (
    Consist,
    Presence,
    Reconstruction,
    Standing,
    Train,
    Verdict,
)
from acknowledgement_centre.calls.views import train_list

NOON = datetime(2026, 3, 3, 12, tzinfo=UTC)
NAMED = SimpleNamespace(emergency=True, railway_emergency=True)
PRIORITIES = dict.fromkeys(range(10), 5) | {4: 3}


def account(key, **fields):
    usual = {"role": "receiver", "erec_join": None, "doubts": []}
    return SimpleNamespace(id=key, received_at=NOON + timedelta(seconds=key), **usual | fields)


def radio(msisdn, *accounts, **fields):
    blank = dict.fromkeys(Train._fields[: Train._fields.index("facts")], False)
    usual = {"msisdn": msisdn, "name": "A driver", "number": "2", "reason": "Why.", "left_by": ""}
    usual |= {"presence": Presence.INSIDE, "verdict": Verdict.JOINED, "key": "T7"}
    return Train(**blank | usual | fields, facts=SimpleNamespace(accounts=list(accounts)))


def train(standing, *radios, name="Train 7", number="7"):
    return Consist(name, number, standing, radios[0], list(radios))


def found(*consists, others=(), known=True, **fields):
    times = {"started_at": NOON, "listed_at": NOON, "ended_at": NOON, "times_trusted": True}
    marks = {"running": False, "start_reported": False, "end_reported": False}
    call = Call(id=1, gc_ref="12345299", **times | marks | fields)
    radios = [each for consist in consists for each in consist.radios] + list(others)
    window = SimpleNamespace(running=call.running)
    return Reconstruction(call, window, None, None, known, "", radios, list(consists))


def facts(*consists, **fields):
    return facts_of(found(*consists, **fields), NAMED, PRIORITIES)


def test_a_radio_with_two_confirmations_is_one_witness():
    twice = radio("7", account(3), account(4), verdict=Verdict.LEFT_EARLY, left_by="radio")
    (witness,) = facts(train(Standing.WARNED, twice, radio("8"))).witnesses
    said = {"left_early": True, "lost": "its radio link", "pl_call": 3}
    assert witness == Witness(3, "7", "A driver", NOON + timedelta(seconds=4), **said)


def test_a_witness_knows_whether_it_is_on_a_train_and_on_the_callers():
    own = train(Standing.WARNED, radio("1", account(1, role="initiator")), radio("2", account(2)))
    _, handheld, desk = facts(own, others=[radio("3", account(3), number="")]).witnesses
    assert (handheld.train, handheld.with_caller, handheld.initiator) == (True, True, False)
    assert (desk.train, desk.with_caller, desk.reached, desk.name) == (False, False, False, "")


@pytest.mark.parametrize(("join", "reached"), [(False, True), (None, False), (True, False)])
def test_a_train_that_was_not_warned_was_reached_only_if_it_readably_stayed_out(join, reached):
    doubted = train(Standing.CANNOT_TELL, radio("7", account(1), account(2, erec_join=join)))
    assert facts(doubted).witnesses[0].reached is reached
    assert facts(doubted, start_reported=True, initiator_id=5).witnesses[0].reached is reached
    assert not facts(doubted, start_reported=True).witnesses[0].reached  # a dispatcher called


@pytest.mark.parametrize(
    ("train_number", "number", "name"), [("7", "", "Train 7"), ("", "2", "Train 7"), ("", "", "")]
)
def test_a_silent_train_comes_with_all_its_known_radios(train_number, number, name):
    lead = radio("", number=number, ring="20000701")
    silent = train(Standing.NO_CONFIRMATION, lead, radio("8"), number=train_number)
    assert facts(silent, train(Standing.CANNOT_TELL, radio("9"))).missing == (
        Unwarned("", name, "T7", ("8",), "Why.", "20000701"),
    )


def test_only_a_train_that_should_have_stopped_is_said_to_have_stayed_out():
    out, spared = radio("7", account(1)), radio("8", account(2))
    said = facts(train(Standing.STAYED_OUT, out), train(Standing.SPARED, spared))
    assert [(each.msisdn, witness.confirmation) for each, witness in said.stayed_out] == [("7", 1)]


def test_a_gateway_whose_clock_runs_ahead_puts_off_no_alarm():
    ahead = NOON + timedelta(hours=1)
    said = facts(started_at=ahead, ended_at=ahead + timedelta(seconds=30))
    assert said.ended_at == NOON + timedelta(seconds=30)


@pytest.mark.parametrize(
    ("doubt", "marks", "unfounded"),
    [
        ("power_lost", {}, True),
        ("arrival_in_future", {}, False),
        ("t_dur_saturated", {}, False),
        ("power_lost", {"times_trusted": True}, False),
        ("power_lost", {"start_reported": True}, False),
        ("power_lost", {"end_reported": True}, False),
    ],
)
def test_a_call_is_unfounded_if_it_rests_on_stopped_timers_alone(doubt, marks, unfounded):
    radios = radio("1", account(1, doubts=["power_lost"])), radio("2", account(2, doubts=[doubt]))
    assert facts(others=radios, **{"times_trusted": False} | marks).unfounded is unfounded


def test_an_assessment_names_each_train_under_its_standing():
    consists = [
        train(standing, radio(standing.value, expected=True, near_edge=standing == "not_called"))
        for standing in Standing
    ]
    stored = assessment_of(found(*consists), False, NOON)
    lists = stored.missing, stored.stayed_out, stored.in_doubt, stored.near_edge, stored.nearby
    named = [[entry["msisdn"] for entry in each] for each in lists]
    assert named == [["no_confirmation"], ["stayed_out"], ["cannot_tell"], ["not_called"], []]
    assert (stored.expected, stored.warned, stored.spared) == (len(Standing), 1, 1)
    assert assessment_of(found(*consists, known=False), False, NOON).expected is None


def test_a_running_call_lists_the_trains_in_the_area_and_then_those_approaching():
    coming = radio("3", presence=Presence.OUTSIDE, approaching=True, distance=900.0)
    running = found(
        train(Standing.NOT_CALLED, coming),
        train(Standing.RUNNING, radio("2", distance=2449.0)),
        train(Standing.RUNNING, radio("1", distance=20.0)),
        train(Standing.CANNOT_TELL, radio("4", presence=Presence.PERHAPS)),
        running=True,
    )
    listed = [
        ("In the area", "0.1 km"),
        ("In the area", "2.4 km"),
        ("Perhaps in the area", ""),
        ("Approaching", "0.9 km"),
    ]
    stored = assessment_of(running, False, NOON).nearby
    assert [(entry["where"], entry["distance"]) for entry in stored] == listed
    assert [(line.label, line.distance) for line in train_list.lines(running)] == listed


def test_a_train_with_no_radio_has_a_place_of_its_own_on_the_page():
    assert train_entries.fragment(radio("", key="T4711")) != train_entries.fragment(
        radio("", key="T4712")
    )
