"""Which records are one radio, what its role is, and which positions are its train's."""

import pytest

from acknowledgement_centre.calls.reconstruction import identities
from acknowledgement_centre.calls.reconstruction.numbers import Kind
from tests.calls.reconstruction.line import Line, at, number

CAB, OTHER = "31840007", "31849999"
ENGINE, TEAM, WORKER = "03131234567801", "0316100015401", "0316123456001"


def radios(line):
    return sorted((train.msisdn, len(train.confirmation_ids)) for train in line.judge().trains)


@pytest.mark.parametrize(
    "record",
    [
        lambda line: line.holds(CAB[2:], ""),
        lambda line: line.report("R" + CAB[2:], 0, 22),
        lambda line: line.told(CAB[2:], 0, (1,)),
    ],
)
def test_a_radio_keeps_the_spelling_under_which_it_is_on_record(record):
    line = Line()
    record(line), line.confirms(7, msisdn=CAB)
    assert radios(line) == [(CAB[2:], 1)]


def test_of_two_spellings_in_confirmations_the_fuller_is_kept_and_the_order_of_time():
    line = Line()
    line.confirms(7, 0, 10, msisdn=CAB[2:]), line.confirms(7, 20, 30, msisdn=CAB)
    line.radio(OTHER)
    assert radios(line) == [(CAB, 2)]
    assert line.train(7).joined_at.at == at(0)


def test_msisdns_that_only_end_alike_are_two_radios():
    line = Line()
    line.confirms(7, msisdn="31840007"), line.confirms(7, msisdn="49840007")
    assert radios(line) == [("31840007", 1), ("49840007", 1)]
    line.confirms(7, msisdn="840007")  # it could be either
    assert radios(line) == [("31840007", 1), ("49840007", 1), ("840007", 1)]


@pytest.mark.parametrize(
    ("held", "fnr"),
    [([ENGINE], number(7)), ([number(7, "02"), number(8)], number(7)), ([number(8)], ENGINE)],
)
def test_national_digits_are_the_same_radio_unless_it_is_on_another_train(held, fnr):
    line = Line()
    for each in held:
        line.holds(CAB, each)
    line.confirms(7, msisdn=CAB[2:], fnr=fnr)
    assert radios(line) == [(CAB, 1)]


@pytest.mark.parametrize("held", [{"number": number(7, code="049")}, {"until": -10}])
def test_a_withheld_msisdn_is_no_radio_that_did_not_hold_its_number_then(held):
    line = Line()
    line.holds(CAB, **{"number": number(7)} | held), line.confirms(7, msisdn="")
    assert ("", 1) in radios(line)


def test_confirmations_with_neither_number_are_each_a_radio():
    line = Line()
    line.confirms(7, msisdn="", fnr=""), line.confirms(8, msisdn="", fnr="")
    assert len({train.key for train in line.judge().trains}) == 2


@pytest.mark.parametrize(
    ("periods", "said", "shown", "kind"),
    [
        ([(ENGINE, -99), ("", -9)], [], ENGINE, Kind.TRAIN),
        ([(TEAM, -99), (ENGINE, -9)], [], TEAM, Kind.SHUNTER),
        ([(TEAM, -9), ("", -9)], [], TEAM, Kind.SHUNTER),
        ([("", -9), (TEAM, -9)], [], TEAM, Kind.SHUNTER),
        ([(TEAM, -99, -50), ("", -9)], [], "", Kind.TRAIN),
        ([(TEAM, -99, -50)], [], TEAM, Kind.SHUNTER),
        ([(ENGINE, -999), (TEAM, -99, -50)], [], TEAM, Kind.SHUNTER),
        ([(ENGINE, -999), (number(7), -900), (TEAM, -99, -50)], [], number(7), Kind.TRAIN),
        ([(number(7), -999), (number(8), -99, -50)], [], number(7), Kind.TRAIN),
        ([(number(7), -99), ("", -9)], [], number(7), Kind.TRAIN),
        ([(number(7), -9)], [WORKER], WORKER, Kind.STAFF),
        ([(number(7), -9)], [ENGINE], number(7), Kind.TRAIN),
        ([(number(7), -9)], [number(0)], number(7), Kind.TRAIN),
        ([(ENGINE, -9)], [""], ENGINE, Kind.TRAIN),
        ([], [TEAM, number(7), ENGINE], number(7), Kind.TRAIN),
        ([], ["0316000005001"], "0316000005001", Kind.SHUNTER),
        ([("22220000701", -9)], [], "22220000701", Kind.TRAIN),
    ],
)
def test_a_radios_own_word_gives_its_role_or_else_its_newest_number(periods, said, shown, kind):
    line = Line()
    for period in periods:
        line.holds(CAB, *period)
    for fnr in said:
        line.confirms(7, msisdn=CAB, fnr=fnr)
    member = identities.member_of(line.radio(CAB), line.judge().window)
    assert (member.number, member.role.kind) == (shown, kind)


def test_a_country_code_that_looks_like_a_call_type_is_read_as_a_country_code():
    line, foreign = Line(), number(7, code="222")
    line.runs(7, 22), line.holds(CAB, foreign)
    assert line.train(7).msisdn == CAB
    line.confirms(7, msisdn="", fnr="20000701")
    assert radios(line) == [(CAB, 1)]

    line = Line()
    line.runs("F" + foreign, 22), line.holds(CAB, foreign)
    line.confirms(7, msisdn=OTHER, fnr="20000701")
    assert line.judge().summary == "1 warned, 1 no confirmation"
    assert line.found.trains[0].msisdn == CAB


def test_a_feed_means_our_train_whichever_radio_comes_first():
    line = Line()
    line.runs(7, 22), line.confirms(7, msisdn="2084007", fnr=number(7, code="020"))
    line.holds(CAB, number(7))
    assert [(t.key, t.verdict) for t in line.judge().trains] == [
        ("T7", "no_confirmation"),
        ("T7@020", "joined"),
    ]


def test_a_number_is_taken_only_by_who_holds_it_during_the_call_in_the_same_network():
    for held in [{"number": number(7), "until": -10}, {"number": number(7, code="049")}]:
        line = Line()
        line.holds(OTHER, **held), line.confirms(7, msisdn=CAB)
        assert [t.train_number for t in line.judge().trains if t.confirmed] == ["7"]


def test_two_radios_that_held_one_number_during_the_call_are_one_train():
    line = Line()
    line.runs(7, 22), line.holds(OTHER, number(7), until=5), line.holds(CAB, number(7), since=6)
    line.confirms(7, msisdn=CAB)
    assert line.judge().summary == "1 warned"


def test_an_engine_is_placed_by_any_number_that_one_of_its_radios_holds():
    line = Line()
    line.holds(CAB, number(7)), line.holds(CAB, ENGINE), line.holds(OTHER, number(7, "02"))
    line.runs("F" + ENGINE, 22), line.runs("F" + TEAM, 22), line.confirms(8)
    assert [(c.name, c.standing) for c in line.judge().consists] == [
        ("Train 7", "no_confirmation"),
        ("Train 8", "warned"),
    ]
    assert [train.shunter for train in line.found.trains if train.other_kind] == [True]


def test_a_cab_radio_places_its_train_together_with_the_feed():
    line = Line()
    line.holds(CAB, number(7)), line.runs("R" + CAB, 22), line.report(7, -600, 21)
    assert line.verdict(7) == "no_confirmation"


@pytest.mark.parametrize(("last", "summary"), [(72, "1 warned"), (73, "1 warned, 1 cannot tell")])
def test_a_feed_may_follow_a_new_number_a_minute_late(last, summary):
    line = Line()
    line.runs(7, 22, times=[-20, 20, last]), line.confirms(8, msisdn=CAB)
    line.holds(CAB, number(8), -900, -800), line.holds(CAB, number(7), until=10)
    line.holds(CAB, number(8), since=12), line.holds(CAB, "", since=25)
    assert line.judge().summary == summary
    assert line.train(8).presence == ("inside" if last == 72 else "unknown")


def test_an_old_number_that_two_radios_left_goes_with_one_of_them():
    line = Line()
    line.runs(7, 22, times=[-20, 10])
    for train, msisdn in [(8, CAB), (9, OTHER)]:
        line.holds(msisdn, number(7, f"0{train - 7}", "222"), until=10)
        line.holds(msisdn, number(train), since=12)
    assert line.judge().summary == "0 warned, 1 no confirmation"
    assert line.found.trains[0].train_number in ("8", "9")


def test_a_feed_means_neither_of_two_guests_that_share_its_number():
    line = Line()
    line.runs(7, 22)
    for code in ("020", "049"):
        line.confirms(7, msisdn=code + "84007", fnr=number(7, code=code))
    assert line.judge().summary == "2 warned, 1 no confirmation"


def test_an_old_number_that_runs_on_is_silent_if_its_former_radio_is_too():
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7), until=10), line.holds(CAB, number(8), since=12)
    assert line.verdict(7) == "no_confirmation"


@pytest.mark.parametrize(
    ("own", "fed", "trains"),
    [
        ([(0, 14)], [(0, 16.9)], 1),
        ([(0, 14)], [(0, 17.1)], 2),
        ([(0, 14)], [(20, 18.9)], 1),  # 20 s at top speed are 2 km more
        ([(0, 14)], [(20, 19.1)], 2),
        ([(0, 14)], [(60, 27)], 2),
        ([(0, 14)], [(61, 27)], 1),
        ([(0, 14)], [(-200, 14), (0, 22)], 2),
        ([(0, 14)], [(0, None)], 1),
        ([(0, None)], [(0, 22)], 1),
        ([(0, 14), (10, 22), (20, 14)], [(0, 22), (10, 22), (20, 22)], 1),
    ],
)
def test_a_radio_always_over_3_km_from_its_numbers_train_is_on_another(own, fed, trains):
    line = Line()
    line.confirms(7, msisdn=CAB)
    for who, reports in [("R" + CAB, own), (7, fed)]:
        for t, km in reports:
            line.report(who, t, km)
    assert len(line.judge().consists) == trains


def test_a_train_far_from_the_radio_that_took_its_number_names_that_radio():
    line = Line()
    line.holds("3100", number(7, "02")), line.confirms(7, msisdn=CAB)
    line.runs("R" + CAB, 14), line.runs(7, 22)
    assert f"MSISDN {CAB}, confirmed under its number" in line.judge().trains[0].reason


def test_an_engines_own_number_is_never_on_another_train():
    line = Line()
    line.confirms(7, msisdn=CAB, fnr=ENGINE), line.runs("R" + CAB, 14), line.runs("F" + ENGINE, 22)
    (consist,) = line.judge().consists
    assert len(consist.lead.positions) == 30


def test_each_position_of_a_cab_radio_is_used_once():
    line = Line()
    line.holds(CAB, number(7)), line.runs("R" + CAB, 22, times=range(-350, -100, 10))
    line.report(7, -200, 22)
    assert len(line.train(7).positions) == 26


@pytest.mark.parametrize(("second", "used"), [(-61, True), (-60, False), (90, False), (91, True)])
def test_a_handheld_counts_if_its_train_is_not_located_within_a_minute_of_the_call(second, used):
    line = Line()
    line.holds(OTHER, number(7, "10")), line.report("R" + OTHER, 0, 22), line.report(7, second, 21)
    assert len(line.train(7).positions) == 1 + used


@pytest.mark.parametrize(
    ("record", "unidentified"),
    [
        (lambda line: line.confirms(8, fnr=ENGINE), True),
        (lambda line: line.confirms(8), False),
        (lambda line: line.confirms(8, fnr=WORKER), False),
        (lambda line: line.holds(OTHER, ENGINE), False),
        (lambda line: (line.confirms(8, fnr=ENGINE), line.runs("F" + ENGINE, 14)), False),
    ],
)
def test_only_a_confirmation_with_no_train_and_no_place_may_be_a_silent_trains(
    record, unidentified
):
    line = Line()
    line.runs(7, 22), record(line)
    assert ("may be on this train" in line.train(7).reason) == unidentified
