from datetime import timedelta

import pytest

from acknowledgement_centre.calls.alarms import late_positions
from acknowledgement_centre.calls.models import Alarm, Assessment, Review
from sectors.trains.models import FreshPositions

MINUTE, HOUR = 60, 3600


def at(scene, seconds):
    """From the start of the call, which lasts 30 s."""
    return scene.start + timedelta(seconds=seconds)


def come(scene, *stretches, now=HOUR):
    """The seconds until the call's review is due, or None if it has none."""
    for first, last in stretches:
        FreshPositions.objects.create(first_at=at(scene, first), last_at=at(scene, last))
    late_positions.follow(at(scene, now))
    assert not FreshPositions.objects.exists()
    review = Review.objects.first()
    return review and (review.due_at - at(scene, now)).total_seconds()


@pytest.fixture
def settled(scene):
    scene.confirm(1)
    scene.assess(after=400)
    assert not Review.objects.exists()
    return scene


@pytest.mark.parametrize(
    ("seconds", "wait"),
    [
        (-3 * HOUR - 1, None),
        (-3 * HOUR, 300),
        (-125, 25),
        (-120, 2),
        (10, 2),
        (30 + 120, 2),
        (30 + 10 * MINUTE, 120),
        (30 + 30 * MINUTE, 300),
        (31 + 30 * MINUTE, None),
    ],
)
def test_the_nearer_a_position_is_to_a_call_in_time_the_sooner_it_counts(settled, seconds, wait):
    assert come(settled, (seconds, seconds)) == wait


def test_positions_on_both_sides_of_a_call_are_not_taken_for_positions_in_it(settled):
    assert come(settled, (-900, -890), (-880, -500), (-700, -600), (630, 640)) == 100


def test_a_review_is_brought_forward_and_never_put_off(settled):
    assert come(settled, (630, 630)) == 120
    assert come(settled, (0, 0)) == 2
    assert come(settled, (630, 630), now=HOUR + 1) == 1
    Review.objects.update(due_at=None, noticed_at=at(settled, HOUR))
    FreshPositions.objects.create(first_at=settled.start, last_at=settled.start)
    late_positions.follow(at(settled, HOUR))
    assert Review.objects.get().due_at is None


def test_the_newest_positions_are_close_to_a_call_that_still_runs(scene):
    scene.report("start", 0)
    assert come(scene, (HOUR, HOUR)) == 2


@pytest.mark.parametrize(
    ("call_age", "late", "alarms"),
    [
        (0, 6 * MINUTE, ["silent"]),
        (0, 23 * HOUR, ["silent"]),  # a backlog, for a call that the centre saw live
        (0, 25 * HOUR, []),
        (3 * HOUR, 3 * HOUR, []),  # the call itself was imported
    ],
)
def test_late_positions_raise_an_alarm_unless_they_are_history(scene, area, call_age, late, alarms):
    scene.start -= timedelta(seconds=call_age)
    scene.confirm(1)
    scene.assess(after=call_age + 310)
    scene.locate(train="4711")
    scene.assess(after=late + 400)
    scene.assess(after=late + 402)
    assert list(Alarm.objects.values_list("kind", flat=True)) == alarms
    assert Assessment.objects.get().missing[0]["name"] == "Train 4711"
    assert not Review.objects.exists()
