from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from numbering.history import Conflict
from sectors.plan import checks, in_force, publishing
from sectors.plan.drafting import draft, review
from sectors.plan.models import Cell, Plan, Publication, Reason, Sector
from tests.sectors.plan.drafts import lonely_track, publish, two_sectors

HOUR, TICK = timedelta(hours=1), timedelta(microseconds=1)


@pytest.fixture(autouse=True)
def _draft(db):
    two_sectors()


def identities(plan):
    return {s.name: s.identity for s in in_force.content_of(plan).sectors.values()}


def elsewhere(work):
    """Runs on a connection of its own."""
    try:
        return work()
    except Conflict as conflict:
        return conflict
    finally:
        connection.close()


def test_each_moment_keeps_the_plan_that_was_in_force():
    first, second = publish(1), publish(3)
    Sector.objects.all().delete()
    assert in_force.plan_at(first.effective_at - TICK) is None
    assert identities(in_force.plan_at(second.effective_at - TICK)) == {"Main": 1, "Branch": 2}
    assert identities(in_force.plan_at(second.effective_at)) == {"Main": 3, "Branch": 2}
    assert in_force.atlas_of(second.plan) is in_force.atlas_of(in_force.plan_at())


@pytest.mark.parametrize(
    "change",
    [
        lambda: Plan.objects.update(note="x"),
        lambda: connection.cursor().execute("DELETE FROM plan_publication"),
        lambda: Publication.objects.update(cancelled_at=timezone.now()),
        lambda: Publication.objects.filter(plan=2).update(effective_at=timezone.now()),
    ],
)
def test_the_database_keeps_what_was_published_from_changing(change):
    publish(1)
    publish(3, at=timezone.now() + HOUR)
    with pytest.raises(DatabaseError, match=r"never|only be cancelled"), transaction.atomic():
        change()


def test_an_error_blocks_publishing_whatever_the_reason():
    lonely_track()
    with pytest.raises(publishing.Blocked, match="1 error"):
        publish(2, reason="In a hurry")
    assert not Plan.objects.exists()
    assert not Reason.objects.exists()


def test_a_reason_is_kept_with_the_plan_and_carried_to_later_drafts():
    lonely_track()
    with pytest.raises(publishing.Blocked, match="without a reason"):
        publish(1)
    review.explain("Closed line", "night shift")
    first, second = publish(1), publish(3)
    review.explain("Lifted", "day shift", keys=[first.plan.warnings[0]["key"]])
    for plan in Plan.objects.filter(pk__in=[first.plan_id, second.plan_id]):
        reasons = {(w["reason"]["text"], w["reason"]["actor"]) for w in plan.warnings}
        assert reasons == {("Closed line", "night shift")}
    lonely_track("Other", 52.8)
    with pytest.raises(publishing.Blocked, match="without a reason"):
        publish(3)


def test_what_is_frozen_is_what_was_checked(monkeypatch):
    check = checks.check

    def edited_meanwhile(*arguments):
        Sector.objects.update(identity=5)
        return check(*arguments)

    monkeypatch.setattr(checks, "check", edited_meanwhile)
    assert identities(publish(1).plan) == {"Main": 1, "Branch": 2}


def test_a_scheduled_plan_takes_effect_by_the_clock_alone():
    first, start = publish(1), timezone.now() + HOUR
    second = publish(3, at=start)
    assert (in_force.plan_at(start - TICK), in_force.plan_at(start)) == (first.plan, second.plan)
    assert (in_force.next_change(timezone.now()), in_force.next_change(start)) == (start, None)
    assert publish(3, at=start) == second


def test_a_schedule_must_be_cancelled_before_another_plan_is_published():
    start = timezone.now() + HOUR
    scheduled = publish(1, at=start)
    with pytest.raises(Conflict, match="Cancel that first"):
        publish(3)
    publishing.cancel(scheduled.plan, "planner")
    assert in_force.plan_at(start) is None
    assert publish(3).plan_id == 2


@pytest.mark.parametrize("ahead", [-HOUR, timedelta(days=800)])
def test_a_plan_starts_neither_in_the_past_nor_years_ahead(ahead):
    with pytest.raises(ValidationError):
        publish(1, at=timezone.now() + ahead)


def test_each_rollback_goes_further_back_and_skips_what_was_rolled_back():
    publish(1), publish(3), publish(4)
    assert publishing.roll_back("planner").publication.plan_id == 2
    publish(5)
    assert [publishing.roll_back("planner").publication.plan_id for _ in "12"] == [2, 1]
    with pytest.raises(Conflict, match="no plan before plan 1"):
        publishing.roll_back("planner")
    assert publishing.roll_back("planner", to=3).publication.plan_id == 3


def test_a_rollback_cancels_the_schedule_that_would_undo_it():
    start = timezone.now() + HOUR
    publish(1), publish(3), publish(4, at=start)
    assert publishing.roll_back("planner").cancelled.plan_id == 3
    assert in_force.plan_at(start).pk == 1
    with pytest.raises(ValidationError, match="never been in force"):
        publishing.roll_back("planner", to=3)


def test_the_signal_waits_for_the_commit(django_capture_on_commit_callbacks):
    heard = []

    def listen(publication, **named):
        heard.append(publication.plan_id)

    in_force.plan_published.connect(listen)
    with django_capture_on_commit_callbacks(execute=True):
        publish(1), publish(3), publish(3), publishing.roll_back("planner")
        assert heard == []
    in_force.plan_published.disconnect(listen)
    assert heard == [1, 2, 1]


@pytest.mark.django_db(transaction=True)
def test_two_planners_at_once_publish_one_plan_and_roll_back_one_step():
    publish(1), publish(3)
    Sector.objects.filter(name="Main").update(identity=4)
    together = Barrier(2, timeout=30)

    def both(work):
        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(elsewhere, [lambda: (together.wait(), work())[1]] * 2))

    assert sorted(done.changed for done in both(lambda: publishing.publish("p"))) == [False, True]
    results = both(lambda: publishing.roll_back("p", leaving=3))
    assert sorted(isinstance(result, Conflict) for result in results) == [False, True]
    assert in_force.plan_at().pk == 2


@pytest.mark.django_db(transaction=True)
def test_a_snapshot_does_not_see_half_of_another_planners_change(monkeypatch):
    areas = draft.store.load

    def edited_midway():
        with ThreadPoolExecutor(1) as pool:
            pool.submit(elsewhere, lambda: (Cell.objects.update(name="x"), lonely_track())).result()
        return areas()

    monkeypatch.setattr(draft.store, "load", edited_midway)
    content = draft.snapshot()
    assert ({cell.name for cell in content.cells.values()}, content.tracks) == ({""}, {})
