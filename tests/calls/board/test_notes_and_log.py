import csv
from datetime import timedelta

import pytest
from django.utils import timezone

from acknowledgement_centre.calls.board import live_rows
from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Alarm, Assessment, Call, Note
from acknowledgement_centre.confirmations.models import Access
from tests.calls.pages.radios import lately, radio

API = "/api/v1/notes/"


@pytest.fixture
def call(deliver):
    deliver(radio(1, at=lately()))
    return Call.objects.get()


def test_the_first_acknowledgement_counts_and_every_board_learns_of_it(call, api_as):
    following, acknowledging = live_rows.Board(), {"call": call.id, "kind": "acknowledged"}
    following.advance()
    first = api_as("dispatcher").post(API, acknowledging).json()
    assert "Acknowledged" in following.advance()["rows"][call.id]
    assert api_as("admin").post(API, acknowledging).json() == first
    assert first["author"] == "dispatcher (token)"


def test_a_note_stays_text_and_survives_a_merge_and_a_rebuild(deliver, dispatcher, api_as):
    deliver(radio(1), radio(2, start=100))
    kept, merged = Call.objects.order_by("id").values_list("id", flat=True)
    dispatcher.post(f"/calls/{merged}/notes/", {"text": "<b>Line blocked</b>"})
    deliver(radio(3, lasted=130, initiator=True))
    rebuild()
    assert "&lt;b&gt;Line blocked" in dispatcher.get(f"/calls/{kept}/selected/").text
    assert len(api_as("analyst").get(API, {"call": kept}).json()["results"]) == 1


def test_a_bad_note_or_the_wrong_role_writes_nothing(call, api_as, client_as, dispatcher):
    api, analyst = api_as("dispatcher"), client_as("analyst")
    for bad in ({"text": " "}, {"text": "\0"}, {"text": "x" * 2001}, {"call": call.id + 1}):
        answer = api.post(API, {"call": call.id, "text": "Seen"} | bad)
        assert (answer.status_code, answer.json().keys()) == (400, bad.keys())
    assert api.post(API, {"kind": "acknowledged"}).status_code == 400
    assert "Write something" in dispatcher.post(f"/calls/{call.id}/notes/", {"text": " "}).text
    assert api_as("analyst").post(API, {"text": "Seen"}).status_code == 403
    of_call = [f"/calls/{call.id}/{verb}/" for verb in ("notes", "acknowledge")]
    for path in (*of_call, "/shift-log/entries/", "/desk/acknowledge-alarms/"):
        assert analyst.post(path, {"text": "Seen"}).status_code == 403
    assert not Note.objects.exists()


def test_an_assessment_from_before_the_tally_names_its_missing_trains(call, read):
    missing, near = [{"msisdn": "71", "name": "Train 4711"}], [{"msisdn": "72", "name": "Train 12"}]
    Assessment.objects.create(
        call_id=call.id,
        at=timezone.now(),
        test=True,
        expected=9,
        confirmed=8,
        missing=missing,
        near_edge=near,
    )
    tally = "8 confirmed, 1 no confirmation, others not yet tallied"
    assert f"No confirmation: Train 4711 (71) {tally}" in read("/")
    assert "Test call" in read("/")
    assert "MSISDN 72 Near the edge" in read(f"/calls/{call.id}/selected/")


def test_the_shift_log_is_in_order_of_time_and_its_export_is_logged(call, dispatcher, read):
    alarm = Alarm.objects.create(anchor=call.id, kind="unheard", text="No train confirmed.")
    dispatcher.post(f"/calls/{call.id}/acknowledge/")
    dispatcher.post("/desk/acknowledge-alarms/", {"alarms": alarm.id})
    dispatcher.post(f"/calls/{call.id}/notes/", {"text": "Driver reached"})
    dispatcher.post("/shift-log/entries/", {"text": "=1+1"})
    exported = b"".join(dispatcher.get("/shift-log/?format=csv").streaming_content)
    rows = list(csv.DictReader(exported.decode("utf-8-sig").splitlines()))
    order = ["Call", "Alarm", "Call acknowledged", "Alarm acknowledged", "Note", "Entry"]
    assert [row["what"] for row in rows] == order
    assert [row["call"] for row in rows] == [str(call.id)] * 5 + [""]
    assert not rows[-1]["text"].startswith("=")
    assert Access.objects.filter(action="export", subject__startswith="shift log").exists()
    words = read("/shift-log/")
    assert words.index("=1+1") < words.index("Driver reached") < words.index("1 confirmation")
    earlier = timezone.localtime() - timedelta(hours=2)
    assert "Nothing in this period" in read(f"/shift-log/?until={earlier:%Y-%m-%dT%H:%M}")


def test_a_bad_period_gets_a_message(read):
    assert "Give a moment" in read("/shift-log/?since=yesterday&format=csv")
    assert "at most 31 days" in read("/shift-log/?since=2020-01-01T00:00")
    assert "must end after" in read("/shift-log/?since=2020-01-02T00:00&until=2020-01-01T00:00")
