import pytest

from acknowledgement_centre.calls.models import Alarm, Call, CallEvent
from acknowledgement_centre.confirmations.models import Access
from tests.calls.interpreter import evidence
from tests.calls.pages.radios import radio

pytestmark = pytest.mark.django_db


def test_the_board_names_the_switchs_initiator_and_invents_no_duration(read):
    evidence.deliver(evidence.reported("start", 0, msisdn="3184"))
    Call.objects.update(running=False)
    board = read("/")
    assert "MSISDN 3184 · named by the switch" in board
    assert "Unknown" in board and "no end reported" in board


def test_trains_that_may_be_unwarned_stand_above_newer_lesser_alarms(deliver, read):
    deliver(*(radio(n, f"1234{n}299") for n in range(3)))
    for call, kind in zip(Call.objects.all(), ("unheard", "silent", "left_early"), strict=True):
        Alarm.objects.create(anchor=call.id, kind=kind, text=f"About {kind}")
    board = read("/")
    assert board.index("About unheard") < board.index("About silent") < board.index("About left")


@pytest.mark.parametrize("kind", ["stayed_out", "wrong_sector"])
def test_a_call_that_a_train_ignored_stands_above_newer_lesser_alarms(deliver, read, kind):
    deliver(radio(1, "11111299"), radio(2, "22222299"))
    for call, each in zip(Call.objects.all(), (kind, "left_early"), strict=True):
        Alarm.objects.create(anchor=call.id, kind=each, text=f"About {each}. Ring 7. The reason.")
    board = read("/")
    assert board.index(f"About {kind}. Ring 7.") < board.index("About left")
    assert "The reason" not in board


def test_reading_calls_their_events_and_their_replay_is_logged(api_as, dispatcher):
    evidence.deliver(evidence.reported("start", 0))
    event, api = CallEvent.objects.get(), api_as("analyst")
    for path in ("calls", f"calls/{event.call_id}", "call-events", f"call-events/{event.pk}"):
        api.get(f"/api/v1/{path}/")
    dispatcher.get(f"/calls/{event.call_id}/replay/")
    assert list(Access.objects.order_by("id").values_list("subject", flat=True)) == [
        "the list of calls",
        f"call {event.call_id}",
        "the list of call events",
        f"call event {event.pk}",
        f"the replay of call {event.call_id}",
    ]
