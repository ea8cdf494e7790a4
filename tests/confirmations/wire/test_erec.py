import pytest
from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.confirmations.wire.erec import WIDTHS, BadLayout, Erec, Layout

sectors = st.sets(st.integers(1, 9)).map(lambda found: tuple(sorted(found)))


@st.composite
def layouts(draw):
    length = draw(st.integers(2, 8))
    bit, bits = draw(st.integers(0, length * 8 - 15)), {}
    for name in draw(st.permutations(list(WIDTHS))):
        bits[f"{name}_bit"] = bit
        bit += WIDTHS[name]
    return Layout(
        length=length,
        byte_order=draw(st.sampled_from(["big", "little"])),
        sectors_order=draw(st.sampled_from(["descending", "ascending"])),
        **bits,
    )


@given(layouts(), st.builds(Erec, sectors, st.integers(0, 7), st.integers(0, 3), st.booleans()))
def test_the_fields_survive_a_round_trip_in_any_layout(layout, erec):
    assert layout.decode(layout.encode(erec)) == erec


def test_the_default_layout_is_the_documented_word():
    word = 0b100000011_011_01_1_0
    assert Layout().decode(word.to_bytes(2)) == Erec((1, 2, 9), 3, 1, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"tag": 5}', "tag must be"),
        ('{"joined_bit": 7}', "clear of the other fields"),
        ('{"colour": 1}', "unknown key 'colour'"),
        ("[", "not JSON"),
    ],
)
def test_a_bad_layout_says_what_is_wrong(text, message):
    with pytest.raises(BadLayout, match=message):
        Layout.parse(text)
