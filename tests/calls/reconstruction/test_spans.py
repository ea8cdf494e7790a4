"""Sets of closed stretches of time."""

from sectors.trains.motion.spans import common, union, without


def test_spans_that_touch_or_overlap_are_one():
    assert union([(9, 9), (3, 5), (0, 3), (1, 2), (8, 7)]) == [(0, 5), (9, 9)]
    assert union([(0, 1), (3, 6), (4, 5), (6, 7)]) == [(0, 1), (3, 7)]


def test_common_time_lies_in_both():
    assert common([(0, 4), (6, 9)], [(2, 6)]) == [(2, 4), (6, 6)]


def test_a_cut_leaves_what_lies_before_and_after_it():
    assert without([(0, 1), (2, 9), (10, 11)], [(4, 6)]) == [(0, 1), (2, 4), (6, 9), (10, 11)]
    assert without([(4, 6)], [(4, 6)]) == []
