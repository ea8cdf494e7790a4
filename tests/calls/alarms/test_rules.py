from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.calls.alarms.lifecycle import settle
from acknowledgement_centre.calls.alarms.rules import Facts, Unwarned, Witness, grounds, next_look

END = datetime(2026, 3, 3, 12, tzinfo=UTC)
flags = st.booleans()
witnesses = st.builds(
    Witness,
    st.integers(1, 9),
    st.sampled_from(["", "1", "2"]),
    st.just(""),
    st.just(END),
    initiator=flags,
    train=flags,
    left_early=flags,
    outside=flags,
    pl_call=st.integers(0, 255),
)
missing = st.sampled_from([(), (("7", "Train 7"),)])
facts = st.builds(
    Facts,
    st.just(1),
    flags,
    flags,
    st.just(END),
    st.lists(witnesses, max_size=4).map(tuple),
    missing,
)
moments = st.integers(0, 400).map(lambda seconds: END + timedelta(seconds=seconds))


@given(facts, moments)
def test_no_ground_appears_before_the_next_look(facts, now):
    until = next_look(facts, now) or now + timedelta(days=1)
    assert until > now
    assert grounds(facts, until - timedelta(microseconds=1)) == grounds(facts, now)


@given(facts, moments)
def test_settling_twice_changes_nothing(facts, now):
    alarms = settle([], grounds(facts, now), END, now)
    assert len({(alarm.kind, alarm.msisdn) for alarm in alarms}) == len(alarms)
    assert settle(alarms, grounds(facts, now), END, now) == []


def test_nobody_is_silent_while_the_call_runs():
    running = Facts(1, True, True, END, missing=(("7", "Train 7"),))
    assert grounds(running, END + timedelta(hours=1)) == []


def after(seconds):
    return END + timedelta(seconds=seconds)


def witness(number=2, **fields):
    return Witness(number, str(number), f"Train {number}", after(number), **fields)


def call(*witnesses, **fields):
    return replace(Facts(100, True, False, END, witnesses), **fields)


def said(facts, seconds=300):
    return {ground.kind: ground.text for ground in grounds(facts, after(seconds))}


CALLER = witness(1, initiator=True)
SILENT = Unwarned("7", "Train 7", "T7", ("7", "8"), "It stood there.", "20000701")
NO_OTHER = "No other train has confirmed this call."
UNPROVEN = "is known to have heard this call: no confirmation shows a driver in it."


@pytest.mark.parametrize(
    ("witnesses", "text"),
    [
        ([], "No train has confirmed this call."),
        ([witness(train=False)], "No train has confirmed this call."),
        ([CALLER], NO_OTHER),
        ([CALLER, witness(with_caller=True)], NO_OTHER),
        ([CALLER, witness(train=False)], NO_OTHER),
        ([CALLER, witness(reached=False)], f"No other train {UNPROVEN}"),
        ([witness(reached=False)], f"No train {UNPROVEN}"),
        ([CALLER, witness(reached=False), witness(3)], None),
    ],
)
def test_a_call_is_unheard_unless_it_reached_a_train_other_than_the_callers(witnesses, text):
    assert said(call(*witnesses)).get("unheard") == text


def test_a_call_is_unheard_from_45_seconds_and_a_train_silent_from_5_minutes():
    facts = call(missing=(SILENT,))
    kinds = [list(said(facts, seconds)) for seconds in (44.9, 45, 299.9, 300)]
    assert kinds == [[], ["unheard"], ["unheard"], ["unheard", "silent"]]
    looks = [next_look(facts, after(seconds)) for seconds in (0, 45, 300)]
    assert looks == [after(45), after(300), None]


def test_a_running_call_is_looked_at_every_15_seconds_for_six_hours():
    assert next_look(call(running=True), after(6 * 3600 - 1)) == after(6 * 3600 + 14)
    assert next_look(call(running=True), after(6 * 3600)) is None


def test_silence_matters_in_an_emergency_group_or_at_level_0():
    ordinary, urgent = witness(initiator=True, pl_call=4), witness(3, initiator=True)
    assert said(call(ordinary, emergency=False, missing=(SILENT,))) == {}
    assert list(said(call(ordinary, urgent, emergency=False))) == ["unheard"]


def test_a_call_that_may_never_have_happened_accuses_nobody_of_silence():
    facts = call(witness(initiator=True, lost="power"), missing=(SILENT,), unfounded=True)
    assert said(facts) == {"lost_radio": "Train 2 (MSISDN 2) lost power during the call."}


@pytest.mark.parametrize(
    ("train", "who", "rest"),
    [
        (SILENT, "Train 7 (MSISDN 7)", " Ring 20000701. It stood there."),
        (Unwarned("", "Train 7", "T7"), "Train 7", ""),
        (("7", ""), "MSISDN 7", ""),
        (("", ""), "MSISDN not reported", ""),
    ],
)
def test_a_silent_train_is_named_with_or_without_a_radio(train, who, rest):
    text = said(call(missing=(train,)))["silent"]
    assert text == f"{who} was expected, and has sent no confirmation in 5 minutes.{rest}"


def test_a_train_that_should_have_stopped_raises_an_alarm_while_the_call_still_runs():
    (ground,) = grounds(call(running=True, stayed_out=((SILENT, witness(9)),)), END)
    assert (ground.kind, ground.msisdn, ground.train) == ("stayed_out", "7", "T7")
    assert (ground.anchor, ground.since, ground.radios) == (9, after(9), ("7", "8"))
    assert "should have stopped, but stayed out of the call. Ring 20000701." in ground.text


def test_a_wrong_sector_is_news_from_when_the_caller_confirmed():
    (ground,) = grounds(call(CALLER, witness(9), wrong_sector="It went astray."), END)
    assert (ground.kind, ground.msisdn, ground.text) == ("wrong_sector", "", "It went astray.")
    assert (ground.anchor, ground.since) == (100, after(1))


@pytest.mark.parametrize(
    ("fields", "kinds"),
    [
        ({"left_early": True}, ["left_early"]),
        ({"left_early": True, "initiator": True}, []),
        ({"left_early": True, "lost": "its link", "outside": True}, ["lost_radio", "outside"]),
    ],
)
def test_a_radio_raises_what_it_reports(fields, kinds):
    assert list(said(call(witness(**fields)), 0)) == kinds


@pytest.mark.parametrize(
    ("pl_call", "words"),
    [
        (4, "eMLPP level 1"),
        (1, "eMLPP level 4"),
        (0, "no known priority"),
        (6, "no known priority"),
    ],
)
def test_only_a_railway_emergency_call_needs_level_0(pl_call, words):
    facts = call(witness(3, pl_call=2), witness(pl_call=pl_call), CALLER)
    text = f"Train 2 (MSISDN 2) reports {words}. An emergency call has level 0."
    assert said(facts) == {"priority": text}
    assert said(replace(facts, needs_level_0=False)) == {}
