from datetime import timedelta

import pytest

from acknowledgement_centre.calls.alarming import late_positions
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Review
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
    body = {"event": "start", "gc_ref": "12345299", "at": scene.start.isoformat()}
    scene.gateway.post("/api/v1/call-events/", body)
    interpret_pending()
    assert come(scene, (HOUR, HOUR)) == 2
