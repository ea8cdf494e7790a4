import pytest

from acknowledgement_centre.calls.interpreter import episode_calls
from acknowledgement_centre.calls.models import Call, Confirmation, Event, Unreadable
from acknowledgement_centre.confirmations.models import Pending
from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Erec
from tests.calls.interpreter.evidence import at, deliver, heard, octets

pytestmark = pytest.mark.django_db


def test_the_end_is_arrival_less_t_rel_and_the_start_is_that_less_t_dur():
    deliver(octets("31", bytes.fromhex("00030D2C01003200000005101932249905063021005505F1"), 100))
    confirmation = Confirmation.objects.get()
    assert (confirmation.started_at, confirmation.ended_at) == (at(65), at(95))
    assert confirmation.doubts == []
    assert confirmation.call.initiator == confirmation


def test_a_retry_is_another_attempt_and_the_earliest_estimate_wins():
    deliver(heard("31", 0, 30, wait=5, transit=7))
    deliver(heard("31", 0, 30, wait=25, transit=2))
    confirmation = Confirmation.objects.get()
    assert confirmation.attempt_count == confirmation.attempts.count() == 2
    assert (confirmation.t_rel, confirmation.received_at) == (50, at(42))
    assert confirmation.ended_at == at(32)
    assert Call.objects.get().confirmation_count == 1


@pytest.mark.parametrize(
    ("fields", "doubt"),
    [
        ({"cause": uui.CAUSE_POWER_LOST}, "power_lost"),
        ({"t_dur": uui.T_DUR_MAX}, "t_dur_saturated"),
        ({"t_rel": uui.T_REL_MAX}, "t_rel_saturated"),
        ({"transit": 10**9}, "arrival_in_future"),
    ],
)
def test_times_that_cannot_be_trusted_are_flagged(fields, doubt):
    deliver(heard("31", 0, 30, **fields))
    assert Confirmation.objects.get().doubts == [doubt]
    assert not Call.objects.get().times_trusted


def test_absent_erec_fields_are_not_a_refusal_to_join():
    declined = heard("32", 1, 1, erec=Erec((2,), 3, 1, joined=False))
    deliver(heard("31", 0, 30), declined)
    joins = Confirmation.objects.order_by("msisdn").values_list("erec_join", "erec_provisional")
    assert list(joins) == [(None, False), (False, True)]
    assert Call.objects.get().declined_count == 1


def test_a_confirmation_hours_late_joins_its_call():
    deliver(heard("31", 0, 30, initiator=True))
    deliver(heard("32", 600, 640, initiator=True))
    deliver(heard("33", 0, 30, wait=5 * 3600))
    assert [call.confirmation_count for call in Call.objects.order_by("started_at")] == [2, 1]


def test_a_call_that_late_evidence_merges_keeps_both_ids(api_as):
    deliver(heard("31", 0, 20, cause=uui.CAUSE_LEFT_BY_USER), heard("32", 60, 100))
    first, second = Call.objects.order_by("id").values_list("id", flat=True)
    deliver(heard("33", 0, 100, initiator=True))
    assert Call.objects.get().id == first
    assert Event.objects.filter(subject=second).count() == 2  # it came, and it went
    api = api_as("dispatcher")
    assert api.get(f"/api/v1/calls/{second}/").json()["id"] == first
    assert len(api.get(f"/api/v1/confirmations/?call={second}").json()["results"]) == 3


def test_an_unreadable_message_is_listed_with_its_reason():
    deliver(octets("31", b"\x00\x02\x0d\x01", 0), heard("32", 0, 30))
    assert "1 of 13 octets" in Unreadable.objects.get().reason
    assert Confirmation.objects.count() == 1


def test_a_message_that_breaks_the_interpreter_stops_no_other(monkeypatch):
    correlate = episode_calls.correlate

    def breaking(sightings):
        if any(sighting.msisdn == "5" for sighting in sightings):
            raise ZeroDivisionError
        return correlate(sightings)

    monkeypatch.setattr(episode_calls, "correlate", breaking)
    deliver(*(heard(str(radio), 0, 30) for radio in range(9)))
    assert Unreadable.objects.get().message.msisdn == "5"
    assert Call.objects.get().confirmation_count == 8
    assert not Pending.objects.exists()


def test_only_calls_that_changed_are_announced():
    deliver(heard("31", 0, 30, initiator=True), heard("31", 42, 70, initiator=True))
    deliver(heard("32", 42, 70, transit=3))
    first, second = Call.objects.order_by("id").values_list("id", flat=True)
    events = Event.objects.order_by("number").values_list("number", "subject")
    assert list(events) == [(1, first), (2, second), (3, second)]
