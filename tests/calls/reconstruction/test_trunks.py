"""One MSISDN with several functional numbers is a private exchange, or one renumbered radio."""

import pytest

from tests.calls.reconstruction.line import Line, number

TRUNK = "31880005000"


@pytest.mark.parametrize("registered", [True, False])
def test_each_train_behind_a_trunk_is_credited_with_its_own_confirmation(registered):
    line = Line()
    for train in (1, 2, 3, 4):
        line.runs(train, 17 + train)
        if registered:
            line.holds(f"3184000{train}", number(train))
    for train in (1, 2, 3):
        line.confirms(train, msisdn=TRUNK)
    assert line.judge().summary == "3 warned, 1 no confirmation"
    assert TRUNK not in {train.ring for train in line.found.trains}


def test_two_spellings_of_a_trunk_do_not_make_two_engines_one():
    line = Line()
    line.confirms(1, msisdn=TRUNK, fnr="31234567801")
    line.confirms(2, msisdn="0880005000", fnr="38765432101")
    assert len(line.judge().trains) == 2


def test_a_radio_that_changes_its_number_in_mid_call_stays_one_train():
    line = Line()
    line.holds("31840007", number(7), until=10), line.holds("31840007", number(8), since=12)
    line.runs(7, 22, times=range(-40, 11, 10)), line.runs(8, 22, times=range(20, 101, 10))
    line.confirms(7, 0, 10), line.confirms(8, 14, 30, msisdn="31840007")
    assert [train.train_number for train in line.judge().trains] == ["8"]
