from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError
from django.utils import timezone

from acknowledgement_centre.calls.alarms.assessment import assess_due
from acknowledgement_centre.calls.models import Alarm, Call
from numbering.areas.past import area_at, our_areas_at
from numbering.history import Conflict
from numbering.models import Backdating
from sectors.broadcast.wanted_pages import wanted_at
from sectors.plan import in_force
from sectors.plan.assumptions import assumption_at, state
from tests.calls.interpreter.evidence import NOON, deliver, heard
from tests.numbering import factories
from tests.sectors.plan.drafts import publish, two_sectors

DAY, TICK = timedelta(days=1), timedelta(microseconds=1)
SINCE = NOON - DAY
API, PAGE = "/api/v1/plan-assumptions/", "/sectors/plans/assumption/"


@pytest.fixture
def first(db):
    factories.ours()
    two_sectors()
    return publish(1)


def assumed(*numbers):
    return [area is not None for area in our_areas_at([(number, NOON) for number in numbers])]


def test_the_first_plan_holds_from_the_stated_time_until_the_record_begins(first):
    second = publish(3)
    state("ann", SINCE, "Nothing was rebuilt")
    assert (in_force.plan_at(SINCE - TICK), in_force.key_at(SINCE - TICK)) == (None, None)
    assert (in_force.plan_at(SINCE), in_force.key_at(SINCE)[0]) == (first.plan, first.plan_id)
    assert in_force.plan_at(timezone.now()) == second.plan
    assert in_force.next_change(SINCE - DAY) == SINCE
    moments = SINCE - TICK, SINCE, first.effective_at - TICK, first.effective_at
    assert [bool(assumption_at(moment)) for moment in moments] == [False, True, True, False]
    assert "as ann stated on" in assumption_at(NOON).text


def test_an_assumption_rewrites_no_record(first):
    area = factories.area("12345")
    state("ann", SINCE, "Nothing was rebuilt")
    assert assumed("12345") == [True]
    assert (in_force.publication_at(NOON), area_at(area.id, NOON)) == (None, None)
    assert wanted_at(NOON) == {}
    with pytest.raises(DatabaseError, match="never changed"):
        Backdating.objects.update(reason="Another")


def test_an_area_entered_long_after_the_first_plan_is_assumed_only_on_request(first, monkeypatch):
    factories.area("11111", at=first.effective_at - DAY)
    factories.area("22222", at=first.effective_at + DAY / 2)
    factories.area("33333", at=first.effective_at + 30 * DAY)
    monkeypatch.setattr(timezone, "now", lambda: first.effective_at + 40 * DAY)
    state("ann", SINCE, "Nothing was rebuilt")
    assert assumed("11111", "22222", "33333") == [True, True, False]
    state("ann", SINCE, "One was forgotten", areas_entered_by=timezone.now())
    assert assumed("33333") == [True]
    assert "the areas entered by" in assumption_at(NOON).text


def test_a_batch_of_areas_costs_one_more_query(first, django_assert_num_queries):
    factories.area("12345")
    state("ann", SINCE, "Nothing was rebuilt")
    with django_assert_num_queries(4):
        assert all(assumed(*["12345"] * 50))


def test_only_the_latest_statement_counts(first):
    factories.area("12345")
    state("ann", SINCE, "Nothing was rebuilt")
    for since in (NOON + DAY, None):
        state("bob", since, "The junction was rebuilt")
        assert (in_force.plan_at(NOON), assumption_at(NOON)) == (None, None)
        assert assumed("12345") == [False]
    with pytest.raises(Conflict, match="nothing to withdraw"):
        state("bob", None, "Again")


def test_a_statement_needs_a_plan_in_force(db):
    two_sectors()
    publish(1, at=timezone.now() + DAY)
    with pytest.raises(Conflict, match="No plan is in force"):
        state("ann", SINCE, "Too soon")


def test_a_statement_needs_a_reason_and_a_time_before_the_first_plan(first):
    for since, reason in ((first.effective_at, "Why"), (NOON.replace(year=25), "Why"), (NOON, " ")):
        with pytest.raises(ValidationError):
            state("ann", since, reason)


def test_the_calls_of_that_time_are_assessed_again_and_raise_no_alarm(first):
    deliver(heard("1", 0, 30, initiator=True), heard("1", -200_000, -199_980, initiator=True))
    assess_due()
    for since in (SINCE, None):
        state("ann", since, "A reason")
        assert assess_due()[0] == 1
    assert not Alarm.objects.exists()


def test_an_analyst_gets_from_the_call_to_the_statement_and_can_withdraw_it(first, client_as):
    deliver(heard("1", 0, 30, initiator=True))
    analyst, call = client_as("analyst"), f"/calls/{Call.objects.get().id}/"
    assert f"{PAGE}?since=2025-03-01T00:00" in analyst.get(call).text
    assert "is required" in analyst.post(PAGE, {"reason": "No time"}).text
    assert "before the first" in analyst.post(PAGE, {"since": "2999-01-01", "reason": "x"}).text
    said = {"since": "2025-03-01T00:00", "reason": "Same layout"}
    assert "as analyst stated" in analyst.post(PAGE, said, follow=True).text
    assert "No plan was in force" not in analyst.get(call).text
    assert "Nothing is assumed" in analyst.post(PAGE, said | {"withdraw": 1}, follow=True).text


def test_the_api_records_and_lists_statements(first, api_as):
    analyst = api_as("analyst")
    assert analyst.post(API, {"reason": "No time"}, format="json").status_code == 400
    for since in (SINCE.isoformat(), None):
        assert analyst.post(API, {"since": since, "reason": "x"}, format="json").status_code == 201
    withdrawn, stated = analyst.get(API).json()["results"]
    assert (withdrawn["text"], stated["text"][:14]) == (None, "The first plan")
