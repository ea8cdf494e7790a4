"""What numbers say of a radio: EIRENE SRS chapter 9, and E.164 for the MSISDN."""

import pytest

from acknowledgement_centre.calls.reconstruction.numbers import Kind, Role, role_of, same_msisdn
from tests.calls.reconstruction.line import Line


@pytest.mark.parametrize(
    ("digits", "role"),
    [
        ("20000701", Role(Kind.TRAIN, True, "7", "", "20000701")),
        ("03120000705", Role(Kind.TRAIN, True, "7", "031", "20000705")),
        ("42020000710", Role(Kind.TRAIN, False, "7", "420", "20000710")),
        ("31234567801", Role(None, True, "", "", "31234567801")),
        ("03131234567810", Role(None, False, "", "031", "31234567810")),
        ("0316100015001", Role(Kind.SHUNTER, True, "", "031", "6100015001")),
        ("0316123456001", Role(Kind.STAFF, False, "", "031", "6123456001")),
        ("03171234501", Role(Kind.STAFF, False, "", "031", "71234501")),
        ("", Role(None, True)),
    ],
)
def test_a_functional_number_gives_kind_function_and_train(digits, role):
    assert role_of(digits) == role


def test_a_registered_number_always_starts_with_its_international_code():
    assert role_of("22220000701", True).train == "7"
    assert role_of("22220000701").train == "22200007"


def test_numbers_are_the_same_unless_their_digits_or_both_their_codes_differ():
    ours, bare, theirs = map(role_of, ("03120000701", "20000701", "04920000701"))
    assert ours.is_same(bare) and bare.is_same(ours) and ours.is_same(ours)
    assert not ours.is_same(theirs)
    assert not ours.is_same(role_of("03120000702"))
    assert not Role().is_same(Role())


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("+420840007", "0840007", True),
        ("4201840007", "840007", False),  # no country code has four digits
        ("31840007", "840008", False),
        ("3140007", "40007", False),  # too short to be a national number
        ("40007", "40007", True),
    ],
)
def test_an_msisdn_is_the_same_with_a_country_code_or_prefix(one, other, same):
    assert same_msisdn(one, other) is same_msisdn(other, one) is same


@pytest.mark.parametrize(
    ("train", "ring"),
    [("12345678", "21234567801"), ("123456789", ""), ("1A23", ""), ("١٢٣", "")],
)
def test_only_a_running_number_of_up_to_eight_digits_can_be_rung(train, ring):
    line = Line()
    line.runs(f"T{train}", 22)
    assert line.train(train).ring == ring
