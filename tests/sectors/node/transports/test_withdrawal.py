import pytest

from sectors.node import dialogue
from sectors.node.models import Update
from sectors.node.outbox import claims, outcomes
from sectors.node.updates import indications


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("outcome", "state"),
    [
        (outcomes.AttemptResult("failed", "No gateway."), "failed"),
        (outcomes.missed("Absent."), "failed"),
        (outcomes.awaited("Taken."), "unconfirmed"),
    ],
)
def test_an_update_withdrawn_under_way_ends_as_its_attempt_did(outcome, state):
    dialogue.answer("1", "**214*03120055501***EREC0001,2BA3,,,,,,,#", "http")
    (attempt,) = claims.claim(["http"], 10)
    indications.withdraw(["1"])
    outcomes.record([(attempt, outcome)])
    assert Update.objects.values_list("state", "fault").get() == (state, outcome.fault)
