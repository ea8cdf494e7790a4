"""Which radios are one radio, and one train."""

import pytest

from tests.calls.reconstruction.line import Line, number

CAB, OTHER = "31840007", "31849999"


def standings(line):
    return {consist.name: consist.standing for consist in line.judge().consists}


def test_a_feed_and_confirmations_are_enough():
    line = Line()
    line.calls(), line.runs(2, 19), line.confirms(2), line.runs(7, 22), line.report(8, -300, 20)
    found = line.judge()
    assert found.summary == "2 warned, 1 no confirmation, 1 cannot tell"
    assert not found.tally.complete
    silent = found.trains[0]
    assert (silent.name, silent.msisdn, silent.ring) == ("Train 7", "", "20000701")
    assert (found.missing, len(found.expected), len(found.confirmed)) == ([silent], 3, 2)
    assert silent.reason == "It was in the area. No radio is known for it."


@pytest.mark.parametrize(("after", "overdue"), [(44, False), (45, True)])
def test_a_silent_train_is_overdue_after_45_seconds(after, overdue):
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7))
    train = line.train(7, after=after)
    assert (train.overdue, train.ring) == (overdue, CAB)


def test_a_train_is_warned_by_any_drivers_radio_and_by_no_other():
    for function, standing in [("02", "warned"), ("10", "no_confirmation")]:
        line = Line()
        line.runs(7, 22), line.holds(CAB, number(7))
        line.confirms(7, msisdn=OTHER, fnr=number(7, function))
        (consist,) = line.judge().consists
        assert (consist.standing, len(consist.radios)) == (standing, 2)
        assert [radio.expected for radio in consist.radios] == [True, False]
        assert consist.lead.msisdn == (OTHER if standing == "warned" else CAB)


def test_a_conductors_confirmation_alone_leaves_an_unlocated_train_in_doubt():
    line = Line()
    line.confirms(7, fnr=number(7, "10"))
    assert standings(line) == {"Train 7": "cannot_tell"}


def test_controllers_and_track_workers_are_no_trains():
    line = Line()
    line.calls()
    line.confirms(2, fnr="03171234501"), line.confirms(3, fnr="0316123456001")
    line.holds(OTHER, "0316123456101"), line.runs("R" + OTHER, 22)
    found = line.judge()
    assert (found.summary, len(found.trains)) == ("1 warned", 3)


@pytest.mark.parametrize(
    "spelling",
    [
        {"msisdn": ""},
        {"msisdn": "", "fnr": "20000701"},
        {"msisdn": CAB[2:]},
        {"msisdn": "0" + CAB[2:], "fnr": ""},
        {"msisdn": "00" + CAB},
        {"msisdn": CAB, "fnr": "20000701"},
        {"msisdn": CAB, "fnr": ""},
    ],
)
def test_one_radio_is_one_radio_however_it_is_spelled(spelling):
    line = Line()
    line.runs("R" + CAB, 22), line.holds(CAB, number(7)), line.confirms(7, **spelling)
    assert [(t.msisdn, t.train_number, t.verdict) for t in line.judge().trains] == [
        (CAB, "7", "joined")
    ]


def test_national_digits_of_another_train_are_another_radio():
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7)), line.confirms(8, msisdn=CAB[2:])
    assert standings(line) == {"Train 7": "no_confirmation", "Train 8": "warned"}


def test_a_number_that_another_radio_holds_does_not_warn_its_train():
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7)), line.confirms(7, msisdn=OTHER)
    assert line.judge().summary == "1 warned, 1 no confirmation"
    assert f"MSISDN {OTHER}, confirmed under its number" in line.found.trains[0].reason


def test_where_a_number_runs_in_two_networks_the_feed_means_ours():
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7))
    line.confirms(7, msisdn="4984007", fnr=number(7, code="049"))
    assert [(t.msisdn, t.verdict) for t in line.judge().trains] == [
        (CAB, "no_confirmation"),
        ("4984007", "joined"),
    ]


def test_a_guest_is_found_by_its_train_number_and_an_engine_by_its_own():
    line = Line()
    line.runs(7, 22), line.confirms(7, fnr=number(7, code="420"))
    line.runs("F03131234567801", 23), line.confirms(8, fnr="31234567801")
    line.runs("F03138765432101", 24)
    assert line.judge().summary == "2 warned, 1 no confirmation"
    assert line.found.trains[0].ring == "03138765432101"


def test_a_radios_role_is_its_newest():
    team = "0316100015401"
    for since, until, verdict in [
        (-900, None, "no_confirmation"),
        (-60, None, "not_called"),
        (-60, -30, "no_confirmation"),
    ]:
        line = Line()
        line.runs("R" + CAB, 22), line.holds(CAB, number(7)), line.holds(CAB, team, since, until)
        assert [train.verdict for train in line.judge().trains] == [verdict]


def test_a_radio_between_two_numbers_still_listens():
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7), until=-60)
    assert (line.train(7).verdict, line.train(7).msisdn) == ("no_confirmation", CAB)

    line = Line()
    line.report(7, -20, 20), line.holds(CAB, number(7), until=-10)
    assert line.train(7).verdict == "unknown"
    assert "signed off" in line.train(7).reason


@pytest.mark.parametrize(
    ("km", "until", "verdict"), [(35, -119, "unknown"), (35, -121, None), (22, -121, "unknown")]
)
def test_a_train_that_signed_off_and_is_not_located_again_has_stopped(km, until, verdict):
    line = Line()
    line.report(7, -200, km), line.holds(CAB, number(7), until=until)
    assert line.verdict(7) == verdict


def test_a_radio_that_signed_off_at_the_border_has_left():
    line = Line()
    line.report(7, -20, 20), line.holds(CAB, number(7))
    line.holds(CAB, "", until=-10, ending="Left at a border")
    assert line.train(7) is None


@pytest.mark.parametrize("registered", [True, False])
def test_a_train_that_changes_its_number_in_the_call_is_not_accused(registered):
    line = Line()
    line.runs(7, 22, 36, range(-40, 1, 10)), line.runs(8, 22, 36, range(20, 101, 10))
    line.confirms(8, msisdn=CAB)
    if registered:
        line.holds(CAB, number(7), until=10), line.holds(CAB, number(8), since=12)
    assert line.judge().summary == ("1 warned" if registered else "1 warned, 1 cannot tell")


def test_a_train_that_appears_far_from_a_silent_one_is_another():
    line = Line()
    line.runs(7, 22, 36, range(-40, 1, 10)), line.runs(8, 23, 36, range(20, 101, 10))
    line.confirms(8)
    assert line.verdict(7) == "no_confirmation"


def test_a_number_that_was_entered_wrongly_does_not_erase_its_true_train():
    line = Line()
    line.runs(7, 22), line.runs(8, 15), line.confirms(8, msisdn=CAB)
    line.holds(CAB, number(7), until=10), line.holds(CAB, number(8), since=12)
    assert standings(line) == {"Train 7": "cannot_tell", "Train 8": "warned"}


def test_a_unit_that_lost_its_number_is_not_the_train_that_took_it():
    line = Line()
    line.holds(OTHER, number(7), until=-20), line.report("R" + OTHER, -600, 22)
    line.holds(CAB, number(7), since=-18), line.runs(7, 25), line.confirms(7, msisdn=CAB)
    assert standings(line) == {f"MSISDN {OTHER}": "cannot_tell", "Train 7": "warned"}


def test_a_handheld_places_its_train_only_if_nothing_else_does():
    for located, verdict in [(True, None), (False, "no_confirmation")]:
        line = Line()
        line.holds(OTHER, number(7, "10")), line.runs("R" + OTHER, 22)
        if located:
            line.runs(7, 50)
        assert line.verdict(7) == verdict


def test_a_shunting_call_counts_shunters_and_names_the_trains():
    line = Line(group="599")
    line.holds(CAB, "", shunting=True), line.runs("R" + CAB, 22), line.runs(7, 20), line.runs(8, 12)
    line.runs("R31840002", 21), line.confirms(2, fnr="0316100015001")
    found = line.judge()
    assert found.summary == "1 warned, 1 no confirmation"
    assert [(t.name, t.verdict) for t in found.trains if t.other_kind] == [
        ("Train 7", "not_called")
    ]
