"""What a confirmation, or the lack of one, says of a train."""

import pytest

from acknowledgement_centre.calls.reconstruction.facts import OnAir
from tests.calls.reconstruction.line import HAND, LINK, POWER, Line, at, lon_lat, number

CAB = "31840007"


def one(since=0, until=60, km=22, kmh=0, options=(), **fields):
    line = Line(end=60, **dict(options))
    line.calls(), line.runs(7, km, kmh), line.confirms(7, since, until, **fields)
    return line.train(7)


@pytest.mark.parametrize(
    ("since", "until", "fields", "verdict", "left_by"),
    [
        (5, 60, {}, "joined", ""),
        (5.2, 60, {}, "joined_late", ""),
        (12, 71, {}, "joined_late", ""),
        (11, 70, {}, "joined", ""),
        (0, 49, {}, "joined_late", ""),
        (0, 48.8, {}, "left_early", ""),
        (0, 20, {"doubts": ["t_rel_saturated"]}, "joined", ""),
        (0, 58, {"cause": HAND}, "left_early", "hand"),
        (0, 58, {"cause": LINK}, "left_early", "radio"),
        (0, 58, {"cause": POWER | LINK}, "left_early", "power"),
        (0, 20, {"role": "initiator"}, "joined", ""),
        (0, 20, {"role": "initiator", "cause": LINK}, "left_early", "radio"),
        (1, 1, {}, "unknown", ""),
        (60, 60, {"erec_join": True}, "joined_late", ""),
        (0, 60, {"placement_doubtful": True}, "unknown", ""),
    ],
)
def test_durations_and_causes_give_the_verdict(since, until, fields, verdict, left_by):
    train = one(since, until, **fields)
    assert (train.verdict, train.left_by) == (verdict, left_by)


def test_no_time_in_the_call_is_never_counted_as_warned():
    line = Line()
    line.calls(), line.runs(7, 22), line.confirms(7, 1, 1)
    assert line.judge().summary == "1 warned, 1 cannot tell"
    assert (line.train(7).joined_at, line.train(7).declined_at.at) == (None, at(1))


def test_lateness_is_measured_against_the_longest_trusted_duration():
    line = Line(end=60, reported=False)
    line.calls(), line.confirms(7, 8), line.confirms(8, -200, doubts=["power_lost"])
    assert line.train(7).reason == "It joined about 8 s after the start."


def test_nobody_leaves_a_running_call_early_by_the_clock_alone():
    assert one(0, 20, options={"running": True}).verdict != "left_early"


def test_reasons_say_how_a_train_came_and_went():
    line = Line(end=60)
    line.calls()
    for train, km, kmh in [(2, 11, 144), (3, 27.4, 144)]:
        for t in range(-40, 101, 10):
            line.report(train, t, place := km + kmh * t / 3600, cell=int(place // 4))
    line.confirms(2, 28), line.confirms(3, 0, 21, cause=LINK)
    line.confirms(4, 0, 15, cause=LINK), line.confirms(4, 35)
    line.declines(5, [2]), line.confirms(5, 3)
    line.confirms(6, 0, 20, cause=LINK)
    line.holds("31840006", "", until=70, ending="Left at a border")
    assert [line.train(n).reason for n in (2, 3, 4, 5)] == [
        "It joined about 28 s after the start, coming from outside the area.",
        "It lost the radio link after 21 s, about 39 s before the end."
        " It was running out of the area.",
        "It lost the radio link after 15 s, about 45 s before the end. It came back later.",
        "It joined about 3 s after the start, having stayed out at first.",
    ]
    assert "crossing the border" in line.train(6).reason


@pytest.mark.parametrize(
    ("km", "cell", "fields", "outside"),
    [
        (40, None, {}, True),
        (30.6, None, {}, True),
        (30.4, None, {}, False),
        (30.4, 7, {}, True),
        (28, None, {}, False),
        (40, None, {"doubts": ["power_lost"]}, False),
        (40, None, {"placement_doubtful": True}, False),
    ],
)
def test_outside_needs_strong_evidence(km, cell, fields, outside):
    line = Line()
    line.runs(7, km, cell=cell), line.confirms(7, **fields)
    assert (line.train(7).outside, line.train(7).expected) == (outside, km == 28)


@pytest.mark.parametrize(("km", "outside"), [(35.5, False), (35.9, True), (None, False)])
def test_a_confirmations_own_position_may_be_from_any_moment(km, outside):
    """It arrives 37 s after the start: 5.2 km at 500 km/h, and 2 km for the coverage."""
    line, (lon, lat) = Line(), lon_lat(km) if km else (0.0, 0.0)
    line.confirms(7, latitude=lat, longitude=lon)
    assert (line.train(7).outside, line.found.expected_known) == (outside, False)


def erec(caller, km, kmh=0, sectors=(2,), called=(1,), end=30, **options):
    line = Line(end=end, **options)
    line.calls(km=caller, erec_sect_id=list(called), erec_join=True)
    if km is not None:
        line.runs(7, km, kmh)
    line.declines(7, list(sectors))
    return line


@pytest.mark.parametrize(
    ("line", "verdict", "standing"),
    [
        ({"caller": 18, "km": 26}, "rightly_stayed_out", "spared"),
        ({"caller": 18, "km": 17}, "stale_list", "stayed_out"),
        ({"caller": 18, "km": 19.5, "kmh": 144}, "stale_list", "stayed_out"),
        ({"caller": 18, "km": 20}, "unknown", "cannot_tell"),
        ({"caller": 18, "km": 20.6, "kmh": -144}, "unknown", "cannot_tell"),
        ({"caller": 18, "km": 20.6, "kmh": -144, "end": 38}, "unknown", "cannot_tell"),
        ({"caller": 18, "km": 20.6, "kmh": -144, "end": 45}, "stale_list", "stayed_out"),
        ({"caller": 18, "km": None}, "unknown", "cannot_tell"),
        ({"caller": None, "km": 26}, "unknown", "cannot_tell"),
        ({"caller": 20, "km": 26}, "unknown", "cannot_tell"),
        ({"caller": 21, "km": 26, "overlap": 3}, "rightly_stayed_out", "spared"),
        ({"caller": 23.5, "km": 21.5}, "not_called", "stayed_out"),
        ({"caller": 18, "km": 26, "sectors": [1, 2]}, "wrongly_stayed_out", "stayed_out"),
        ({"caller": 18, "km": 26, "called": []}, "wrongly_stayed_out", "stayed_out"),
        ({"caller": 18, "km": 26, "called": [1, 3]}, "unknown", "cannot_tell"),
        ({"caller": 14, "km": 26, "drawn": False}, "rightly_stayed_out", "spared"),
        ({"caller": 14, "km": 18, "drawn": False}, "stale_list", "stayed_out"),
        ({"caller": 14, "km": 20.3, "drawn": False}, "unknown", "cannot_tell"),
    ],
)
def test_staying_out_is_right_only_outside_the_callers_sector(line, verdict, standing):
    (consist,) = (c for c in erec(**line).judge().consists if c.train_number == "7")
    assert (consist.lead.verdict, consist.standing) == (verdict, standing)


def test_a_call_to_a_sector_that_its_caller_was_not_in_says_so():
    said = "The call went to sector 1, but its caller was in sector 2."
    line = erec(23.5, 26)
    assert (line.judge().wrong_sector, line.train(1).reason) == (
        said,
        f"It started the call. {said}",
    )
    assert [erec(km, 26).judge().wrong_sector for km in (18, 20, None)] == ["", "", ""]
    assert erec(23.5, 26, called=[]).judge().wrong_sector == ""


def test_a_radio_that_was_only_told_the_sector_may_have_dropped_it():
    for valid, served_until, reason in [
        (None, None, "may have dropped"),
        (-5, None, "had no valid list"),
        (None, -5, "had no valid list"),
    ]:
        line = Line()
        line.calls(erec_sect_id=[1]), line.runs(7, 18), line.declines(7, None)
        line.holds(CAB, "", until=served_until), line.told(CAB, -60, (1,), valid=valid)
        line.told(CAB, -30, (2,), "failed"), line.told(CAB, 10, (2,))
        assert (line.verdict(7), reason in line.train(7).reason) == ("unknown", True)


@pytest.mark.parametrize(
    ("told", "cause"),
    [
        ([], "No update with that sector had been sent to it."),
        ([(-9, (2,))], "No update with that sector had been sent to it."),
        ([(40, (1,))], "No update with that sector had been sent to it."),
        ([(-9, (1,), "failed")], "had not been delivered to it."),
        ([(-9, (1,), "queued")], "had not been delivered to it."),
        ([(-9, (1,), "unconfirmed")], "It did not confirm the update with that sector."),
        ([(9, (1,))], "Its update came only afterwards."),
        ([(-9, (1,))], "But its position lay in sector 1."),
    ],
)
def test_a_stale_list_is_blamed_only_on_what_reached_the_radio(told, cause):
    line = erec(18, 17)
    line.radio(CAB).broadcasts.append(OnAir(at(0), "1-4", (1, 2)))
    for telling in told:
        line.told(CAB, *telling)
    assert line.train(7).reason.endswith(cause)


@pytest.mark.parametrize(
    ("record", "after", "reason"),
    [
        (lambda line: None, 299, "may still be on its way"),
        (lambda line: None, 300, "Nothing recorded"),
        (lambda line: line.told(CAB, -9, (1,), "failed"), 300, "Nothing recorded"),
        (lambda line: line.told(CAB, -9, (1,), "unconfirmed"), 300, "did not answer"),
        (lambda line: line.holds(CAB, "", until=330), 400, "registration ended"),
        (lambda line: line.holds(CAB, "", until=331), 400, "Nothing recorded"),
        (lambda line: line.holds(CAB, "", until=-1), 400, "Nothing recorded"),
        (lambda line: line.holds(CAB, "", until=9, ending="Left at a border"), 9, "during the"),
        (lambda line: line.holds(CAB, "", until=50, ending="Left at a border"), 99, "20 s after"),
    ],
)
def test_silence_is_explained_by_what_was_recorded(record, after, reason):
    line = Line()
    line.runs(7, 22), line.holds(CAB, number(7)), record(line)
    train = line.train(7, after=after)
    assert (train.verdict, reason in train.reason) == ("no_confirmation", True)


@pytest.mark.parametrize(
    ("since", "until", "fields", "reason"),
    [
        (-20, 50, {"gc_ref": "10002299"}, "in another call, to 10002299"),
        (-20, 5, {}, "No radio is known"),
        (35, 50, {}, "No radio is known"),
        (140, 150, {"cause": POWER, "doubts": ["power_lost"]}, "lost power"),
        (140, 150, {"doubts": ["t_rel_saturated"]}, "is in doubt"),
        (35, 50, {"placement_doubtful": True}, "is in doubt"),
    ],
)
def test_a_confirmation_of_another_call_can_explain_silence(since, until, fields, reason):
    line = Line()
    line.runs(7, 22)
    line.elsewhere["7"] = [line.account(7, since, until, **fields)]
    assert reason in line.train(7).reason


def test_a_train_just_outside_is_said_to_have_entered_afterwards():
    line = Line()
    line.runs(7, 9.5, 144)
    train = line.train(7)
    assert (train.verdict, train.near_edge, train.expected) == ("not_called", True, False)
    assert train.reason.endswith("It entered the area about 50 s afterwards.")
    assert line.found.summary == "No train is known to have been in the area"


def test_nothing_is_claimed_for_an_unknown_area_or_group():
    for options, why in [
        ({"cells": []}, "No cells"),
        ({"group": "569"}, "who listens"),
        ({}, "No train"),
    ]:
        line = Line(**options)
        line.confirms(1)
        found = line.judge()
        assert (found.expected_known, why in found.unknown_why) == (False, True)
        assert found.summary == "1 warned. It is not known who was in the area"
