import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from numbering.areas import typed_lists
from numbering.areas.spec import SideSpec, is_cell

pairs = st.lists(st.tuples(st.integers(0, 65535), st.integers(0, 65535)), max_size=8)


@given(pairs, st.sampled_from(["-", " – ", "/", ":"]), st.sampled_from([" ", ", ", ";", "\r\n"]))
def test_cells_read_the_same_however_they_are_joined(cells, joint, gap):
    text = gap.join(f"{lac:05}{joint}{ci}" for lac, ci in cells)
    assert typed_lists.cells(text) == tuple(f"{lac}-{ci}" for lac, ci in cells)


@given(pairs)
def test_cells_are_kept_in_numerical_order(cells):
    side = SideSpec(1, tuple(f"{lac}-{ci}" for lac, ci in cells))
    assert side.cells == tuple(f"{lac}-{ci}" for lac, ci in sorted(set(cells)))


@given(st.text("0123456789xA-/, \n²", max_size=20))
def test_any_text_gives_cells_or_a_message(text):
    try:
        assert all(map(is_cell, typed_lists.cells(text)))
    except ValidationError as error:
        assert error.messages[0].startswith("Line ")


@pytest.mark.parametrize("text", ["1\t11171", "0x1-0x2BA3", "204-21-1-11171"])
def test_columns_hexadecimal_and_whole_identities_are_cells(text):
    assert typed_lists.cells(text, "204-21") == ("1-11171",)


@pytest.mark.parametrize("text", ["11171", "1-65536", "262-10-1-2", "1-2BA3"])
def test_a_doubtful_cell_is_named_with_its_line(text):
    with pytest.raises(ValidationError, match=f"Line 2: “{text}”"):
        typed_lists.cells(f"1-1\n{text}", "204-21")


def test_two_dispatchers_are_never_run_together():
    assert typed_lists.phone_numbers("+31 7 12345 01; 71234502") == ("3171234501", "71234502")
    with pytest.raises(ValidationError, match="commas"):
        typed_lists.phone_numbers("71234501 71234502")
