"""How trains are counted, flagged and put in order. The figures follow from `line`."""

import pytest

from acknowledgement_centre.calls.reconstruction.results import Tally
from tests.calls.reconstruction.line import LINK, Line, at, number


@pytest.mark.parametrize("name", Tally._fields)
def test_a_tally_is_complete_only_with_every_train_warned_or_spared(name):
    tally = Tally(**{name: 1})
    assert (tally.complete, sum(tally)) == (name in ("warned", "spared"), 1)


def test_trains_that_need_attention_come_first():
    line = Line()
    line.calls(erec_sect_id=[1])
    line.runs(2, 26), line.declines(2, [2])  # spared
    line.runs(3, 10)  # not called
    line.runs(4, 22), line.confirms(4, 1, 1)  # its confirmation proves nothing
    line.runs(5, 12)  # perhaps there
    line.runs(6, 22), line.confirms(6, 0, 9, cause=LINK)
    line.runs(7, 17), line.declines(7, [2])  # a stale list
    line.runs(8, 22)  # silent
    line.runs(9, 22), line.confirms(9), line.confirms(10)
    found = line.judge()
    order = ["8", "7", "6", "5", "4", "3", "1", "9", "10", "2"]
    assert [consist.train_number for consist in found.consists] == order
    assert [train.train_number for train in found.confirmed] == ["7", "6", "4", "1", "9", "2"]
    assert [train.train_number for train in found.trains if train.overdue] == ["8"]
    assert [train.train_number for train in found.trains if train.near_edge] == ["3"]
    assert not any(train.other_kind or train.shunter or train.approaching for train in found.trains)
    assert not any(consist.named_as_caller for consist in found.consists)
    assert found.nearby == []


def test_a_train_endangered_by_a_wrong_sector_comes_before_one_in_doubt():
    line = Line()
    line.calls(km=23.5, erec_sect_id=[1]), line.runs(2, 12)
    line.runs(7, 26), line.declines(7, [2])
    first = line.judge().trains[0]
    assert (first.train_number, first.verdict, first.other_kind) == ("7", "not_called", False)


@pytest.mark.parametrize(
    ("radios", "lead"),
    [
        ([("01", None), ("02", "declined")], "02"),
        ([("01", "declined"), ("02", "joined")], "02"),
        ([("01", "joined"), ("02", "initiator")], "02"),
        ([("02", None), ("01", None)], "01"),
    ],
)
def test_the_drivers_radio_that_heard_most_speaks_for_its_train(radios, lead):
    line = Line()
    line.runs(7, 22)
    did = {"declined": {"erec_join": False}, "joined": {}, "initiator": {"role": "initiator"}}
    for n, (function, deed) in enumerate(radios):
        line.holds(f"310{n}", number(7, function))
        if deed:
            line.confirms(7, msisdn=f"310{n}", fnr=number(7, function), **did[deed])
    assert line.train(7).number == number(7, lead)


def test_a_conductor_who_heard_the_call_warns_no_train_and_no_engine():
    line = Line()
    line.confirms(7, fnr="31234567810")
    line.calls(erec_sect_id=[1])
    line.runs("R31840008", 26), line.declines(8, [2], fnr="31234567910")
    assert line.judge().summary == "1 warned, 1 cannot tell, 1 spared"


def test_a_train_with_a_driver_and_a_conductor_has_no_third_radio():
    line = Line()
    line.runs(7, 22), line.holds("3101", number(7)), line.holds("3102", number(7, "10"))
    assert [train.msisdn for train in line.judge().trains] == ["3101", "3102"]


def test_a_train_is_named_by_its_number_and_a_bare_radio_by_its_msisdn():
    line = Line()
    line.runs(7, 22), line.runs("R3101", 22), line.runs("F03131234567801", 22)
    line.confirms(8, fnr="999")
    names = {consist.name: consist.lead.name for consist in line.judge().consists}
    assert (names.pop("Train 7"), names.pop("MSISDN 3101")) == ("Train 7", "No functional number")
    assert names.pop("Unrecognised number") == "Unrecognised number"
    assert "12345678" in names.popitem()[0]


def test_a_confirmation_makes_a_train_expected_only_if_the_times_are_trusted():
    line = Line(reported=False)
    line.call.times_trusted = False
    line.runs(7, 22), line.confirms(7, 0, 10)
    assert (line.verdict(7), line.train(7).expected) == ("joined", False)


def test_a_train_that_confirmed_a_shunting_call_was_not_expected_in_it():
    line = Line(group="599")
    line.runs(7, 22), line.confirms(7)
    assert not line.train(7).expected
    assert line.found.summary == "No shunter is known to have been in the area"


def test_one_sound_confirmation_outweighs_a_doubtful_one():
    line = Line()
    line.confirms(7), line.confirms(7, placement_doubtful=True)
    assert line.verdict(7) == "joined"


def test_a_radio_was_in_the_call_from_its_first_joining_to_its_last_leaving():
    line = Line()
    line.confirms(7, 2, 10, cause=LINK), line.confirms(7, 20, 30, doubts=["t_rel_saturated"])
    joined, left = line.train(7).joined_at, line.train(7).left_at
    assert joined == (at(2), at(-9), at(3), False)
    assert left == (at(30), None, None, False)
    line.confirms(8, 2, 10, doubts=["power_lost"]), line.confirms(8, 20, 30), line.declines(9, [2])
    assert (line.train(8).joined_at.latest, line.train(8).left_at.latest) == (None, at(31))
    assert (line.train(9).declined_at.latest, line.train(9).left_at) == (at(2), None)


def test_a_running_call_counts_the_expected_and_those_in_doubt():
    line, times = Line(running=True), range(-40, 31, 10)
    line.runs(7, 22, times=times)
    assert line.judge().summary == "1 expected train in the area"
    assert [train.train_number for train in line.found.missing] == ["7"]
    line.runs(8, 12, times=times), line.runs(9, 22, times=times), line.confirms(9, 0, 9, cause=LINK)
    assert line.judge().summary == "2 expected trains in the area, 1 cannot tell"
    assert line.found.tally == Tally(warned=1, cannot_tell=1)


def test_while_a_call_runs_trains_are_ordered_by_their_distance_from_the_caller():
    line = Line(running=True)
    line.calls(km=13), line.confirms(2), line.runs(3, 26), line.runs(4, 16), line.runs(5, 10.5)
    nearby = line.judge().nearby
    assert [consist.train_number for consist in nearby] == ["1", "4", "3", "2", "5"]
    assert [c.lead.distance and round(c.lead.distance, -2) for c in nearby] == [
        0,
        3000,
        13000,
        None,
        2500,
    ]


def test_an_approaching_train_alone_shows_that_the_area_is_watched():
    line = Line(running=True)
    line.runs(7, 4, 100, range(-40, 31, 10))
    assert line.judge().summary == "No train is known to have been in the area"
    assert (line.train(7).approaching, line.train(7).near_edge) == (True, False)


def test_with_nobody_located_or_of_the_calls_kind_nothing_is_counted():
    assert Line().judge().summary == "It is not known who was in the area"
    line = Line(group="569")
    line.runs(7, 22), line.confirms(8)
    assert line.judge().summary == "1 warned. It is not known who should have heard this call"


def test_a_located_train_whose_conductor_alone_confirmed_has_no_confirmation():
    line = Line()
    line.runs(7, 22), line.confirms(7, fnr=number(7, "10"))
    assert line.judge().summary == "0 warned, 1 no confirmation"
    assert (line.train(7).driver, line.train(7).ring) == (True, number(7))


def test_the_switchs_word_on_the_caller_stands_in_for_its_confirmation():
    line = Line()
    line.runs(1, 18), line.runs(7, 22)
    line.reported_caller = "1"
    assert [c.train_number for c in line.judge().consists if c.initiator] == ["1"]
    assert round(line.train(7).distance, -2) == 4000


def test_nobody_is_outside_an_area_whose_cells_are_unknown():
    line = Line(cells=[])
    line.runs(7, 40), line.confirms(7)
    assert (line.train(7).presence, line.train(7).outside) == ("unknown", False)


def test_where_no_train_is_located_a_radio_with_no_number_is_taken_for_one():
    line = Line()
    line.confirms(7, fnr="")
    assert line.judge().tally == Tally(warned=1)
