import pytest

from sectors.node import dialogue, updating
from sectors.node.models import Update
from sectors.node.outbox import claims, outcomes


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("outcome", "state"),
    [
        (outcomes.Outcome("failed", "No gateway."), "failed"),
        (outcomes.missed("Absent."), "failed"),
        (outcomes.awaited("Taken."), "unconfirmed"),
    ],
)
def test_an_update_withdrawn_under_way_ends_as_its_attempt_did(outcome, state):
    dialogue.answer("1", "**214*03120055501***EREC0001,2BA3,,,,,,,#", "http")
    (attempt,) = claims.claim(["http"], 10)
    updating.withdraw(["1"])
    outcomes.record([(attempt, outcome)])
    assert Update.objects.values_list("state", "fault").get() == (state, outcome.fault)
