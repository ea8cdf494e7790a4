from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numbering import wire


def digits(least, most=None):
    return st.text("0123456789", min_size=least, max_size=most or least)


def of(kind, *fields):
    return st.builds(kind, *fields, international_code=st.just("") | digits(3))


NUMBERS = st.one_of(
    of(wire.Train, digits(1, 8), digits(2)),
    of(wire.Engine, digits(8), digits(2)),
    of(wire.Coach, digits(2), digits(7), digits(2)),
    of(wire.GroupCall, digits(5), digits(3), st.booleans()),
    of(wire.Team, digits(5), digits(1), digits(1), digits(2)),
    of(wire.Controller, digits(5), digits(2)),
    of(wire.Subscriber, digits(1, 14)),
    of(wire.ShortCode, digits(3).filter(lambda d: d[:2] != "12").map("1{}".format)),
)


@given(NUMBERS)
@settings(max_examples=300)
def test_what_is_formatted_parses_back(number):
    assert wire.parse(wire.format(number), international=bool(number.international_code)) == number
    assert wire.parse(wire.format(number, breakout=True)) == number


@given(digits(1, 20))
@settings(max_examples=500)
def test_any_digits_are_read_without_loss_or_refused_at_a_place(typed):
    found = wire.explain(typed)
    for reading in found.readings:
        assert "".join(part.digits for part in reading.parts) == typed
    assert found.readings or 1 <= found.position <= len(typed) + 1
    with suppress(wire.InvalidNumber):
        assert wire.format(wire.parse(typed), breakout=typed.startswith("900")) == typed


@given(st.text(max_size=70) | st.text("+0019235 -٣²", max_size=16))
@settings(max_examples=500)
def test_any_text_gets_readings_or_a_reason(typed):
    found = wire.explain(typed)
    assert bool(found.readings) != bool(found.error)
    assert wire.name_radio(typed) is None or found.readings


@pytest.mark.parametrize("fields", [("",), ("123456789",), ("1A23",), ("555", "1"), ("٣",)])
def test_a_number_that_could_not_be_dialled_cannot_be_built(fields):
    with pytest.raises(wire.InvalidNumber):
        wire.Train(*fields)
