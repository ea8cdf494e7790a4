from datetime import UTC, date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tabular import Column
from tabular.values import (
    boolean,
    choice,
    decimal,
    digits,
    identifier,
    integer,
    many,
    moment,
    text,
)
from tests.tabular.files import load

BERLIN = moment("Europe/Berlin")
NOON = datetime(2024, 1, 31, 12, tzinfo=UTC)
KIND = choice({"High speed": 1, "10": 2})
PARSERS = [text, boolean, KIND, digits(5), identifier(9), integer(), decimal(), BERLIN]
PARSERS += [many(digits()), many(integer())]


def column(parse, *cells):
    table = load("n;v\n" + "".join(f"1;{cell}\n" for cell in cells), [Column("v", parse)])
    return [row.values["v"] for row in table.rows], [p.message for p in table.problems]


@pytest.mark.parametrize(
    ("parse", "value", "expected"),
    [
        (digits(5), 120.0, "00120"),
        (digits(5), "９０ ００１", "90001"),
        (digits(5), "12.000", "12000"),
        (digits(), "2.9912345E+07", "29912345"),
        (integer(), "1.5E+3", 1500),
        (integer(), "1,234", 1234),
        (decimal(), "−1.234,5", -1234.5),
        (decimal(), "1\xa0234,5", 1234.5),
        (decimal(-90, 90), "52,123", 52.123),
        (identifier(65535), "0x2BA3", 11171),
        (identifier(65535, base=16), "10", 16),
        (boolean, "FALSE", False),
        (KIND, "high-speed.", 1),
        (many(digits(3)), "299, 20;\n555", ["299", "020", "555"]),
        (many(digits(3)), [299, "20"], ["299", "020"]),
        (BERLIN, "31.01.2024 13:00", NOON),
        (BERLIN, "1/31/24 1:00 PM", NOON),
        (BERLIN, "31 Jan 2024 17:30:00+0530", NOON),
        (BERLIN, datetime.fromisoformat("2024-01-31 13:00"), NOON),
        (moment(None), "2024-01-31T12:00:00Z", NOON),
        (moment(None), 1706702400000, NOON),
    ],
)
def test_what_is_certain_is_restored(parse, value, expected):
    assert parse(value) == expected


@pytest.mark.parametrize(
    ("parse", "value", "message"),
    [
        (digits(8), "2.99E+07", "lost digits"),
        (digits(), 1.234567890123456e17, "only 15 digits"),
        (digits(3), "1234", "4 digits, not 3"),
        (text, date(2024, 2, 1), "turned this into the date"),
        (many(text), "#N/A", "spreadsheet's error"),
        (many(digits(3)), 299.2, "read this list as the number"),
        (integer(0, 9), "10", "above the maximum of 9"),
        (integer(), "1.5", "not a whole number"),
        (integer(), "10²", "not a number"),
        (decimal(), "NaN", "not a number"),
        (decimal(), "1E999", "too large"),
        (KIND, "1.0", "not one of: High speed, 10"),
        (moment(None), "2024-01-31 12:00", "no time zone"),
        (BERLIN, "2024-03-31 02:30", "never happened"),
        (BERLIN, "2024-10-27 02:30", r"twice.*\+0200 for the first"),
        (BERLIN, "2024-02-30 02:30", "not in the calendar"),
        (BERLIN, "2024-01-31", "no time of day"),
        (BERLIN, 45322.5, "count of days"),
    ],
)
def test_what_is_not_certain_is_named(parse, value, message):
    with pytest.raises(ValueError, match=message):
        parse(value)


def test_the_column_decides_the_decimal_mark():
    assert column(decimal(), "1.234", "2,5") == ([1234, 2.5], [])
    assert column(decimal(), "1.234", "2.5") == ([1.234, 2.5], [])
    assert "can mean 1.234 or 1234" in column(decimal(), "1.234", "2")[1][0]
    assert "can mean" in column(decimal(), "1.234", "2.5", "2,5")[1][0]


def test_the_column_decides_between_day_and_month():
    utc = moment("UTC")
    assert column(utc, "01/02/2024 0:00", "13/02/2024 0:00")[0][0].month == 2
    assert column(utc, "01/02/2024 0:00", "02/13/2024 0:00")[0][0].month == 1
    assert "day or the month first" in column(utc, "01/02/2024 0:00")[1][0]


def test_the_column_decides_the_base():
    assert column(identifier(65535), "2BA3", "00FF", "10") == ([11171, 255, 16], [])
    numbers, (problem,) = column(identifier(65535), "2BA3", "11", "10")
    assert numbers == [11, 10]
    assert problem.startswith('"2BA3" seems to be hexadecimal in a column of decimal numbers.')


@pytest.mark.parametrize("parse", PARSERS)
def test_a_blank_is_none(parse):
    assert [parse(blank) for blank in (None, "", " \xa0")] == [None] * 3


@given(
    st.text()
    | st.text("0123456789.,-+Ee :/x'")
    | st.floats()
    | st.integers()
    | st.datetimes()
    | st.lists(st.none() | st.text() | st.lists(st.integers()))
)
def test_any_value_is_parsed_or_explained_in_a_sentence(value):
    for parse in PARSERS:
        try:
            parse(value)
        except ValueError as error:
            assert str(error).endswith(".")
