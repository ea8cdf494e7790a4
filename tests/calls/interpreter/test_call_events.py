import time
from itertools import permutations

import pytest
from django.db import OperationalError, transaction

from acknowledgement_centre.calls.interpreter import batches
from acknowledgement_centre.calls.models import Call, Confirmation, Event, Unreadable
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire.uui import CAUSE_LEFT_BY_USER, CAUSE_RADIO_LINK_LOST
from tests.calls.interpreter.evidence import NOON, at, deliver, heard, reported

pytestmark = pytest.mark.django_db
URL = "/api/v1/call-events/"
START = {"event": "start", "gc_ref": "12345299"}


def calls(*fields):
    return list(Call.objects.order_by("started_at").values_list(*fields))


def just_now():
    return round(time.time() - NOON.timestamp()) - 100


def test_a_call_shows_while_it_runs_and_has_an_end_only_afterwards(api_as):
    switch, desk = api_as("gateway"), api_as("dispatcher")
    start = START | {"msisdn": "+31 84", "pl_call": 5, "switch_call_id": 7}
    assert switch.post(URL, start, format="json").json() == {"stored": 1}
    assert Message.objects.get().kind == "call-event"
    deliver()
    (call,) = desk.get("/api/v1/calls/").json()["results"]
    assert (call["running"], call["ended_at"], call["confirmations"]) == (True, None, 0)
    switch.post(URL, [START | {"event": "end"}], format="json")
    deliver()
    over = desk.get(f"/api/v1/calls/{call['id']}/").json()
    end, start = desk.get(URL, {"call": call["id"]}).json()["results"]
    assert (over["started_at"], over["ended_at"]) == (start["at"], end["at"])
    assert (over["running"], over["end_reported"], over["pl_call"]) == (False, True, 5)
    assert (start["msisdn"], start["switch_call_id"]) == ("3184", "7")
    assert switch.get(URL).status_code == desk.post(URL, START, format="json").status_code == 403


@pytest.mark.parametrize("fault", [{"event": "pause"}, {"gc_ref": 1}, {"at": "2026-03-01T14:02"}])
def test_one_bad_item_is_named_and_nothing_is_stored(api_as, fault):
    answer = api_as("gateway").post(URL, [START, START | fault], format="json")
    assert answer.status_code == 400
    assert answer.json()["items"]["1"].keys() == fault.keys()
    assert not Message.objects.exists()


def test_the_switch_is_told_to_try_again_while_the_database_is_away(api_as, monkeypatch):
    def away(arrivals):
        raise OperationalError

    monkeypatch.setattr(intake, "store", away)
    answer = api_as("gateway").post(URL, START, format="json")
    assert (answer.status_code, answer["Retry-After"]) == (503, "5")


def test_reported_times_win_whatever_the_order():
    messages = [reported("start", 0), reported("end", 60), heard("1", 20, 40, transit=7, cause=16)]
    for order in permutations(messages):
        with transaction.atomic():
            for message in order:
                deliver(message)
            assert calls("started_at", "ended_at", "confirmation_count") == [(at(0), at(60), 1)]
            transaction.set_rollback(True)


def test_a_report_sent_twice_is_one_call():
    deliver(*[reported("start", 0), reported("end", 30)] * 2)
    deliver(reported("start", 500, at=None), reported("start", 505, at=None))
    deliver(reported("end", 530, at=None), reported("end", 535, at=None))
    assert calls("started_at", "ended_at") == [(at(0), at(30)), (at(500), at(530))]


def test_an_end_without_a_start_takes_its_start_from_the_radios():
    deliver(reported("end", 30), heard("1", 0, 30, transit=2))
    facts = calls("started_at", "ended_at", "start_reported", "end_reported")
    assert facts == [(at(2), at(30), False, True)]


def test_a_start_whose_end_never_comes_stops_running_after_an_hour(monkeypatch):
    deliver(reported("start", just_now()))
    assert not batches.give_up_waiting()
    later, events = time.time() + 3600, Event.objects.count()
    monkeypatch.setattr(time, "time", lambda: later)
    assert batches.give_up_waiting()
    assert calls("running", "end_reported", "times_trusted") == [(False, False, False)]
    assert Event.objects.count() == events + 1


def test_a_radio_that_saw_the_end_stops_the_running_but_an_early_leaver_does_not():
    now = just_now()
    deliver(reported("start", now), heard("1", now + 20, now + 25, cause=CAUSE_LEFT_BY_USER))
    assert calls("running", "confirmation_count") == [(True, 1)]
    deliver(heard("2", now, now + 60))
    assert calls("running", "confirmation_count", "ended_at") == [(False, 2, at(now + 60))]


def test_the_next_start_stops_the_running():
    deliver(reported("start", just_now()), reported("start", just_now() + 50))
    assert calls("running") == [(False,), (True,)]


def test_a_call_that_the_switch_did_not_report_is_a_call_all_the_same():
    deliver(reported("start", 0), reported("end", 30), heard("1", 0, 30, transit=3))
    deliver(heard("1", 40, 80, initiator=True), heard("2", 40, 80))
    assert calls("start_reported", "confirmation_count") == [(True, 1), (False, 2)]


def test_two_reported_calls_stay_two_where_the_radios_alone_tell_of_one():
    deliver(heard("1", 0, 6, transit=5), heard("2", 0, 6, transit=4), heard("3", 6, 12, transit=5))
    assert Call.objects.count() == 1
    deliver(reported("start", 0), reported("end", 6), reported("start", 6), reported("end", 12))
    assert calls("ended_at", "confirmation_count") == [(at(6), 2), (at(12), 1)]


def test_a_recorder_entry_is_no_confirmation():
    deliver(heard("1", 0, 30)._replace(kind="recorder"))
    assert not (Confirmation.objects.exists() or Unreadable.objects.exists())


def test_a_neighbours_copy_is_the_same_confirmation_and_no_further_attempt():
    deliver(heard("1", 0, 30)._replace(origin="262-10"))
    assert Confirmation.objects.get().origin == "262-10"
    deliver(heard("1", 0, 30, transit=0.4))
    assert Confirmation.objects.values_list("origin", "attempt_count").get() == ("", 1)


def test_a_radio_that_crosses_the_border_in_mid_call_is_in_one_call():
    deliver(heard("1", 0, 40, initiator=True, cause=CAUSE_RADIO_LINK_LOST))
    deliver(heard("1", 70, 120)._replace(origin="262-10"))
    assert calls("started_at", "ended_at", "confirmation_count") == [(at(0), at(120), 2)]
