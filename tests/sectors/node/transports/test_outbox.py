import pytest
from django.utils import timezone

from sectors.node.models import Update
from sectors.node.outbox import claims, outcomes
from sectors.node.updates import indications


def claim():
    return claims.claim(["http"], 10)


def lapse(*updates):
    pending = Update.objects.filter(id__in=[each.id for each in updates]).exclude(due_at=None)
    pending.update(due_at=timezone.now())


def state(update):
    update.refresh_from_db()
    return update.state


def test_what_a_killed_sender_held_is_tried_again_and_then_ends(queue):
    update = queue()
    [stale] = claim()
    assert claim() == []
    lapse(update)
    assert [attempt.number for attempt in claim()] == [2]
    outcomes.record([(stale, outcomes.missed("Too late."))])
    lapse(update)
    assert claim() == []
    assert state(update) == "unconfirmed" and "sender stopped" in update.fault


def test_only_the_newest_of_a_radios_updates_is_sent(queue):
    older, newer = queue(), queue()
    assert [attempt.id for attempt in claim()] == [newer.id]
    assert state(older) == "superseded"


@pytest.mark.parametrize("withdrawn", [False, True])
def test_a_newer_update_waits_for_a_request_under_way_and_ends_its_retries(queue, withdrawn):
    older = queue()
    [under_way] = claim()
    if withdrawn:
        indications.withdraw([older.msisdn])
    newer = queue()
    assert claim() == []
    outcomes.record([(under_way, outcomes.awaited("No answer yet."))])
    lapse(newer)
    assert [attempt.id for attempt in claim()] == [newer.id]
    assert (state(older), older.due_at) == ("unconfirmed", None)


def test_a_gateway_reports_later_and_a_confirmation_stands(queue, api_as):
    update, gateway = queue(), api_as("gateway")
    url = f"/api/v1/ussd/updates/{update.id}/result/"
    assert gateway.post(url, {"result": "confirmed"}).status_code == 409
    [attempt] = claim()
    assert api_as("planner").post(url, {"result": "confirmed"}).status_code == 403
    assert gateway.post(url, {"result": "perhaps"}).status_code == 400
    gateway.post(url, {"result": "failed", "reason": "absent\nsubscriber"})
    assert state(update) == "queued" and update.fault.endswith(": absent subscriber.")
    for result in ("confirmed", "failed", "confirmed"):
        answer = gateway.post(url, {"result": result}).json()
        assert answer == {"id": update.id, "state": "confirmed"}
    outcomes.record([(attempt, outcomes.missed("No answer."))])
    assert (state(update), update.fault, update.due_at) == ("confirmed", "", None)
    unknown = f"/api/v1/ussd/updates/{10**30}/result/"
    assert gateway.post(unknown, {"result": "failed"}).status_code == 404
