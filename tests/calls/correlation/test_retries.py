import pytest

from acknowledgement_centre.calls.correlation.retries import merge
from acknowledgement_centre.confirmations.wire.uui import T_REL_MAX
from tests.calls.correlation.sightings import declined, heard


def counts(*sightings):
    return [len(attempts) for attempts in merge(sightings)]


def test_a_retry_joins_its_first_attempt_and_the_earliest_estimate_leads():
    first = heard("a", 0, 30, waited=5, transit=10)
    retry = heard("a", 0, 30, waited=40, transit=1)
    assert merge([first, retry]) == [[retry, first]]


@pytest.mark.parametrize(
    "other",
    [heard("b", 0, 30), heard("a", 0, 30, initiator=True), heard("a", 0, 30.1), heard("a", 35, 65)],
    ids=["radio", "role", "duration", "end"],
)
def test_an_attempt_that_differs_is_another_confirmation(other):
    assert counts(heard("a", 0, 30, waited=20), other) == [1, 1]


def test_the_same_bytes_sent_every_ten_seconds_are_one_confirmation():
    assert counts(*(heard("a", 0, 30, transit=1 + 10 * n) for n in range(5))) == [5]


def test_the_same_bytes_after_a_whole_further_call_are_another_confirmation():
    assert counts(heard("a", 0, 30), heard("a", 35, 65)) == [1, 1]


def test_a_clock_may_drift_over_hours():
    first = heard("a", 0, 30, waited=5)
    assert counts(first, heard("a", 0, 30, waited=12 * 3600, transit=16)) == [2]
    assert counts(first, heard("a", 0, 30, waited=60, transit=16)) == [1, 1]


def test_a_saturated_t_rel_repeats_at_the_pace_of_the_attempts():
    stuck = [heard("a", 0, 30, transit=40 * n)._replace(t_rel=T_REL_MAX) for n in range(5)]
    assert counts(*stuck) == [5]


def test_declining_two_calls_ten_seconds_apart_gives_two_confirmations():
    assert counts(declined("a", 0), declined("a", 10)) == [1, 1]
    assert counts(declined("a", 0), declined("a", 0, waited=30, transit=10)) == [2]


def test_without_an_msisdn_the_functional_number_tells_radios_apart():
    one, other = (heard("", 0, 30)._replace(fnr=fnr) for fnr in ("20055501", "20055601"))
    retry = heard("", 0, 30, waited=30, transit=2)._replace(fnr=one.fnr)
    assert counts(one, other, retry) == [2, 1]


def test_without_any_number_only_the_same_content_is_a_retry():
    assert counts(heard("", 0, 30, waited=5), heard("", 0, 30, waited=20)) == [1, 1]
    assert counts(heard("", 0, 30), heard("", 0, 30, transit=4)) == [2]
