from hypothesis import given
from hypothesis import strategies as st

from numbering.borders import coverage
from numbering.borders.diagram import diagram


def test_voice_takes_20_and_30_seconds_and_a_margin_of_10():  # O-8300, 2.2 and footnote 6
    assert [coverage.voice(160, margin).seconds for margin in (False, True)] == [50, 60]


def test_etcs_takes_at_least_60_seconds_and_130_in_the_worked_example():  # 3.2
    assert coverage.etcs(300).seconds == 60
    assert coverage.etcs(300, second_registration=True, safe_connection=30).seconds == 130


def test_handover_takes_twice_6_seconds_in_each_direction():  # 6.8
    need = coverage.handover(300)
    assert (need.seconds, need.metres, need.total_metres) == (12, 1000, 2000)


@given(st.integers(1, 500), st.booleans(), st.booleans(), st.integers(0, 600))
def test_a_length_is_the_shortest_that_lasts_long_enough(speed, margin, second, safe):
    for need in coverage.needs(speed, margin, second, safe):
        assert (need.metres - 1) * 36 < need.seconds * speed * 10 <= need.metres * 36


def test_the_diagram_shows_a_short_side_as_short():
    drawn = diagram([coverage.voice(180)], 2500, 1250)
    steps = drawn["rows"][0]["steps"]
    assert min(step["x"] for step in steps) == drawn["left"]
    assert max(step["x"] + step["width"] for step in steps) > drawn["right"]
