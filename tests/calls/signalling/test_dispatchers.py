"""What people see of the dispatchers' legs."""

import time

import pytest

from acknowledgement_centre.calls.alarms.assessment import assess_due
from acknowledgement_centre.calls.models import Alarm, Call
from tests.calls.interpreter.evidence import NOON, at, deliver
from tests.calls.signalling.dialogues import Dialogue

pytestmark = pytest.mark.django_db
A, B = Dialogue("71234501"), Dialogue("71234502")


@pytest.fixture
def now():
    return round(time.time() - NOON.timestamp()) - 100


def standing(seconds):
    assess_due(at(seconds), budget=60)
    alarms = Alarm.objects.filter(kind="unanswered", cleared_at=None)
    return list(alarms.values_list("text", flat=True))


def test_ringing_in_vain_is_an_alarm_until_somebody_answers(now):
    deliver(*A.ring(now), *B.ring(now), *B.respond(now + 1, 486))
    assert standing(now + 14) == []
    assert standing(now + 15) == [
        "No dispatcher has answered this call. The switch rang 71234501, 71234502."
    ]
    deliver(*A.answer(now + 20))
    assert standing(now + 21) == []


def test_a_refusal_by_everyone_does_not_wait_for_the_ringing_time(now):
    deliver(*A.ring(now), *A.respond(now + 1, 486))
    assert (len(standing(now + 5)), len(standing(now + 6))) == (0, 1)


def test_an_ordinary_group_call_may_go_unanswered(now):
    deliver(*Dialogue("71234501", group="5012345200").invite(now, headers=()))
    assert standing(now + 60) == []


def test_old_signalling_raises_no_alarm(now):
    deliver(*A.ring(0), *A.cancel(20))
    assert standing(now) == []


def test_the_api_lists_the_legs_and_only_a_start_and_an_end_as_events(api_as):
    deliver(*A.whole(0, 30), *B.ring(0), *B.respond(1, 486))
    desk = api_as("dispatcher")
    (call,) = desk.get("/api/v1/calls/").json()["results"]
    assert [(g["dispatcher"], g["answered"], g["ending"], g["status"]) for g in call["legs"]] == [
        ("71234501", True, "released", None),
        ("71234502", False, "refused", 486),
    ]
    assert call["legs"][0]["began_at"] == call["started_at"]
    events = desk.get("/api/v1/call-events/").json()["results"]
    assert [event["event"] for event in events] == ["end", "start"]


def test_the_pages_show_the_legs_and_their_messages(client_as):
    deliver(*A.ring(0), *A.answer(2), *A.bye(30, by_caller=False), *B.ring(0), *B.cancel(2))
    desk, url = client_as("dispatcher"), f"/calls/{Call.objects.get().id}/"
    for page in (url, f"{url}selected/"):
        text = desk.get(page).text
        assert all(words in text for words in ("71234501", "Hung up", "No answer", "Cancelled"))
    assert "Duration, at least" in desk.get(url).text
    messages = desk.get(f"{url}signalling/").text
    assert "192.0.2.1:5060 to 192.0.2.2:5060" in messages
    assert "<pre>INVITE sip:" in messages
