"""Records that are incomplete or at odds must neither lose a train nor accuse one."""

from tests.calls.reconstruction.line import LINK, POWER, Line, number

CAB, HANDHELD = "31840007", "31840017"


def test_a_train_may_be_in_a_cell_of_the_area_that_the_plan_cannot_place():
    for km, options in [(27, {"unplaced": (6,)}), (25, {"missing": (5, 6)})]:
        line = Line(**options)
        line.runs(7, km), line.runs(8, 34)
        assert (line.verdict(7), line.verdict(8)) == ("unknown", None)


def test_a_cell_that_the_plan_does_not_know_does_not_overrule_coordinates():
    for place in [{"cell": 99}, {"lac": 0, "ci": 0}]:
        line = Line()
        line.runs(7, 22, **place)
        assert line.verdict(7) == "no_confirmation"


def test_a_frozen_feed_that_says_the_train_is_moving_keeps_it_in_doubt():
    line = Line()
    line.runs(7, 9, times=range(-1200, 100, 10), speed=120)
    assert line.verdict(7) == "unknown"


def test_a_train_first_seen_at_speed_has_come_from_somewhere():
    for speed, verdict in [(40, "unknown"), (39, None)]:
        line = Line()
        line.report(7, 200, 30, speed=speed)
        assert line.verdict(7) == verdict


def test_a_train_that_signed_off_while_moving_runs_on():
    line = Line()
    line.report(7, -140, 10.6, speed=100), line.holds(CAB, number(7), until=-130)
    assert line.verdict(7) == "unknown"


def test_an_old_position_of_the_cab_does_not_outweigh_a_fresh_one_of_a_handheld():
    line = Line()
    line.holds(CAB, number(7)), line.report("R" + CAB, -1500, 2)
    line.holds(HANDHELD, number(7, "10")), line.runs("R" + HANDHELD, 22)
    assert line.verdict(7) == "no_confirmation"


def test_a_radio_far_from_the_train_of_its_number_does_not_warn_that_train():
    for km, summary in [(15, "1 warned, 1 no confirmation"), (23, "1 warned")]:
        line = Line()
        line.runs(7, 25), line.runs("R4984007", km)
        line.confirms(7, msisdn="4984007", fnr=number(7, code="049"))
        assert line.judge().summary == summary


def test_a_radio_with_no_number_may_be_that_of_a_silent_train():
    line = Line()
    line.calls(), line.runs(7, 22), line.confirms(9, fnr="")
    assert "gave no train number did confirm" in line.train(7).reason


def test_a_list_without_the_callers_own_sector_is_stale_whichever_was_called():
    for km, verdict in [(17, "stale_list"), (26, "unknown")]:
        line = Line()
        line.calls(erec_sect_id=[1, 2]), line.runs(7, km), line.declines(7, [3])
        assert line.verdict(7) == verdict


def test_the_last_way_of_leaving_counts():
    line = Line(end=60)
    line.confirms(7, 0, 10, cause=LINK), line.confirms(7, 20, 30, cause=POWER)
    assert line.train(7).left_by == "power"
