from datetime import UTC, datetime, timedelta

from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.calls.alarming.raising import settle
from acknowledgement_centre.calls.alarming.rules import Facts, Witness, grounds, next_look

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
