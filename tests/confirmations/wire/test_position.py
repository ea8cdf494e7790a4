import pytest
from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.confirmations.wire.position import Position
from tests.confirmations.wire.samples import POSITION

HUNDREDTH = 1 / 360_000  # of a second of arc


def test_the_vector_decodes_and_encodes():
    content = bytes.fromhex(POSITION)[2:]
    position = Position.decode(content)
    assert position.latitude == pytest.approx(52 + 5 / 60 + 21.5 / 3600, abs=1e-9)
    assert position.longitude == pytest.approx(5 + 6 / 60 + 36 / 3600, abs=1e-9)
    assert (position.height, position.speed, position.heading) == (10, 120, 90)
    assert position.encode() == content


@given(
    st.floats(-90, 90),
    st.floats(-180, 180),
    st.tuples(
        st.integers(-100, 8091),
        st.sampled_from(range(0, 640, 10)),
        st.sampled_from(range(0, 360, 10)),
        st.integers(0, 2047),
        st.integers(0, 16383),
        st.integers(0, 3),
    ),
)
def test_a_position_survives_a_round_trip_to_a_hundredth_of_a_second(latitude, longitude, rest):
    back = Position.decode(Position(latitude, longitude, *rest).encode())
    assert (back.latitude, back.longitude) == pytest.approx((latitude, longitude), abs=HUNDREDTH)
    assert back == Position(back.latitude, back.longitude, *rest)


@pytest.mark.parametrize(("scale", "metres"), [(0, 12.5), (1, 125), (2, 1250), (3, None)])
def test_the_scale_gives_the_distance_its_unit_as_tshark_names_it(scale, metres):
    assert Position(52, 5, distance=125, scale=scale).metres_run == metres


def test_octets_that_name_no_place_are_no_position():
    assert Position.decode(b"\xff" * 14) is None
