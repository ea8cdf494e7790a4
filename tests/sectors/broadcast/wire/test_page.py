from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sectors.broadcast.wire import page
from sectors.broadcast.wire.errors import Malformed, Unencodable
from tests.sectors.broadcast.wire.vectors import PAGE


def test_a_page_is_packed_in_septets_and_padded_with_carriage_returns():
    assert page.encode("120000000") == page.Content(12, bytes.fromhex(PAGE))


def test_the_head_on_the_air_is_that_of_o_3152():
    assert page.on_air(int(page.Serial(update=3)), "120000000").hex() == "001300010111" + PAGE


def test_a_serial_number_is_scope_then_code_then_update():
    assert page.Serial.parse(0b10_0000000101_0011) == page.Serial(update=3, code=5, scope=2)


@given(st.from_regex(r"[0-9]{9}", fullmatch=True))
def test_every_list_survives_a_round_trip(sectors):
    assert page.decode(page.encode(sectors)) == sectors


def test_fields_of_other_applications_are_passed_over():
    assert page.decode(page.pack("0705hello" + "0109340000000" + "9900")) == "340000000"


@pytest.mark.parametrize("sectors", ["", "12", "1200000000", "12000000x", "١٢0000000"])
def test_only_nine_digits_are_sent(sectors):
    with pytest.raises(Unencodable, match="nine digits"):
        page.encode(sectors)


@pytest.mark.parametrize("text", ["", "0109123", "010212", "hello", "0109120000000" * 2])
def test_a_page_without_exactly_one_list_is_refused(text):
    with pytest.raises(Malformed):
        page.decode(page.pack(text))


@given(st.integers(0, 81), st.binary(max_size=4))
def test_a_damaged_page_is_a_list_or_is_malformed(at, noise):
    octets = bytearray.fromhex(PAGE)
    octets[at : at + len(noise)] = noise
    with suppress(Malformed):
        assert len(page.decode(page.Content(12, bytes(octets)))) == 9


def test_update_numbers_wrap_after_15():
    assert [page.next_serial(s) for s in (None, 0x10, 0x1E, 0x1F)] == [0x10, 0x11, 0x1F, 0x10]
