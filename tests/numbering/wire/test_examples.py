"""Expected values: EIRENE SRS 15 chapters 9 and 10, UIC O-8300 (FFFS) and UIC O-3152."""

import pytest

from numbering import wire
from numbering.wire import Coach, Controller, Engine, GroupCall, Names, Team, Train
from numbering.wire.codes import TABLES, CodeKind, national_code_fault

EXAMPLES = {
    # O-3152, 2.3 and 2.5
    "03120055501": "Train 555, leading driver, Netherlands",
    "03220055501": "Train 555, leading driver, Belgium",
    "03320000001": "Dummy train number, France",
    "04920000001": "Dummy train number, Germany",
    "03220000001": "Dummy train number, Belgium",
    "0336000005001": "Dummy shunting number, France",
    # FFFS: 900 + IC + CT8, 900 + IC + CT2, 900 + IC + CT3, and 9XYYY
    "900 049 8 3512345": "Subscriber 83512345, Germany",
    "900 031 2 00555 01": "Train 555, leading driver, Netherlands",
    "900 420 3 91862345 01": "Engine 91862345, leading driver, Czechia",
    "91234299": "Train emergency, area 91234",
    "91234200": "All trains, area 91234",
    "91234599": "Shunting emergency, area 91234",
    # Table 9-2, and the note on 123 and 1234 in 9.5.3
    **{f"2{'12345678'[:n]:0>5}10": f"Train {'12345678'[:n]}, chief conductor" for n in range(1, 9)},
    # Tables 9-4 and 9A-1
    "4 80 2291123 08": "Coach 2291123 of railway 80, public address",
    "3 91862345 40": "Engine 91862345, ERTMS/ETCS",
    "3 91862345 00": "Engine 91862345, spare alarm",
    "3 91862345 53": "Engine 91862345, train location system",
    # Tables 9-5 to 9-7, and 9A-2
    "6 12345 5007": "Shunting team 7, leader, location 12345",
    "6 12345 5329": "Shunting team 29, member 3, location 12345",
    "6 12345 5401": "Shunting team 1, driver, location 12345",
    "6 12345 6102": "Team type 6, team 2, function 1, location 12345",
    "7 12345 01": "Primary controller, location 12345",
    "7 12345 02": "Secondary controller, location 12345",
    "7 12345 03": "Power supply controller, location 12345",
    # Table 9-8
    "50 12345 500": "Group call: default shunting group, area 12345",
    "50 12345 529": "Group call: shunting group 29, area 12345",
    "50 12345 530": "Group call: station and security staff, area 12345",
    "50 12345 539": "Group call: station and security staff emergency, area 12345",
    "50 12345 560": "Group call: trackside maintenance, area 12345",
    "50 12345 569": "Group call: trackside maintenance emergency, area 12345",
    "50 12345 570": "Group call: controllers, area 12345",
    "50 12345 579": "Group call: controller emergency, area 12345",
    "51 12345 200": "Broadcast call: all trains, area 12345",
    "56 123456789": "Call type 56, reserved for national use, number 123456789",
    # Tables 9-10 and 9-11
    "1200": "Most appropriate primary controller",
    "1307": "Most appropriate secondary controller, location 07",
    "1400": "Most appropriate power supply controller",
    "1500": "Most appropriate ERTMS/ETCS radio block centre",
    "1612": "Confirmation of high priority calls",
    "1700": "Driver safety device",
    "112": "European emergency number",
    # Tables 9-12 and 9-13
    "901 4711": "Private railway network, number 4711",
    "902 4711": "National breakout 902, number 4711",
    "95 4711": "Railway fixed network or system, number 54711",
    "0031 840001": "MSISDN or public number +31840001, Netherlands",
    "+31 840001": "MSISDN or public number +31840001, Netherlands",
    "020 1234567": "National public network, number 201234567",
    # Table 10-1
    "0": "Priority level 0, railway emergency",
    "1": "Priority level 1, control-command (safety)",
    "3": "Priority level 3, railway operation",
}


@pytest.mark.parametrize(("typed", "words"), EXAMPLES.items())
def test_a_number_reads_as_its_specification_says(typed, words):
    assert wire.explain(typed).text == words


@pytest.mark.parametrize(
    ("number", "digits"),
    [
        (Train("555", international_code="031"), "03120055501"),
        (Team("00000", "5", "0", "01", international_code="033"), "0336000005001"),
        (Engine("91862345"), "39186234501"),
        (Coach("80", "2291123", "08"), "480229112308"),
        (Controller("12345", "03"), "71234503"),
        (GroupCall("91234", "299"), "5091234299"),
    ],
)
def test_a_number_is_built_from_its_fields(number, digits):
    assert wire.format(number) == digits


@pytest.mark.parametrize(
    "typed", ["031 2 00555 01", "031-2-00555-01", "+031 2005 5501", "\u202a031\xa02–00555.01\n"]
)
def test_separators_and_a_plus_change_nothing(typed):
    assert wire.explain(typed).text == EXAMPLES["03120055501"]


@pytest.mark.parametrize(
    ("digits", "kinds"),
    [
        ("20055501", ["train", "group_call_reference"]),
        ("35120055501", ["engine", "train"]),
        ("03120055501", ["train", "public"]),
        ("91234299", ["group_call_reference", "national_use"]),
    ],
)
def test_two_readings_are_both_given_with_what_decides(digits, kinds):
    found = wire.explain(digits)
    assert [reading.kind for reading in found.readings] == kinds
    assert len({reading.when for reading in found.readings}) == 2
    assert all(r.text in found.decides and r.when in found.decides for r in found.readings)


def test_a_radio_whose_number_has_two_readings_is_not_given_just_one():
    assert wire.name_radio("35120055501") == (
        "Engine 51200555, leading driver; or Train 555, leading driver, Portugal"
    )


@pytest.mark.parametrize(
    ("typed", "position", "cause"),
    [
        ("0312005", 8, "4 digits are missing after digit 7"),
        ("2123456789012", 12, "should end at digit 11"),
        ("5212345299", 1, "reserved for international use"),
        ("1121", 4, "no short code extends 112"),
        ("2 005O5 01", 5, "Character 6, “O”"),
        ("9000310123", 7, "a call type must follow"),
        ("900031", 7, "then a national number"),
        ("- -", 1, "no digits"),
        ("1" * 65, None, "at most 64"),
    ],
)
def test_a_fault_is_named_with_its_place(typed, position, cause):
    found = wire.explain(typed)
    assert (found.readings, found.position) == ((), position)
    assert cause in found.error


@pytest.mark.parametrize(
    ("kind", "national", "refused"),
    [
        ("function", "80 99", "01 09 79 8 800"),
        ("controller", "11 99", "00 03 10"),
        ("team", "4 6 9", "0 3 5"),
        ("member", "5 9", "0 4"),
        ("group", "000 199 201 298 300 499 600", "200 299 501 531 555 585 599 2x1"),
        ("short", "1000 1119 1130 1800 1999", "112 1120 1200 1612 1613 1701 2000"),
    ],
)
def test_only_codes_for_national_use_can_be_named(kind, national, refused):
    assert not any(national_code_fault(CodeKind(kind), code) for code in national.split())
    assert all(national_code_fault(CodeKind(kind), code) for code in refused.split())
    assert not any(map(TABLES[kind].is_national, TABLES[kind].named.keys() - {"112"}))


def test_our_national_codes_and_areas_do_not_hold_abroad():
    names = Names(codes={("function", "80"): "guard"}, areas={"12345": "Elst"}, home="031")
    assert wire.explain("03120055580", names).text == "Train 555, guard, Netherlands"
    assert wire.explain("04920055580", names).text == "Train 555, function 80, Germany"
    assert "Elst" in wire.explain("0315012345299", names).text
    assert "Elst" not in wire.explain("0495012345299", names).text
