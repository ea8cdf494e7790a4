from datetime import UTC, datetime, timedelta

import pytest

from acknowledgement_centre.analysis.imports.exchange import store_from_neighbour
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Confirmation, Unreadable
from acknowledgement_centre.confirmations.models import Message

RADIO = "31840000001"
BY_CALL = """Start,GC_REF,PL_CALL,FNR,T_DUR,CAUSE,ACK/CAUSE,N_ACK
2026-03-01 13:00:00,00120299,5,21234501,423,0,0x00,1
2026-03-01 13:10:00,00130299,5,21234501,200,16,ACK,2
2026-03-01 13:30:00,00140299,5,21234501,310,2,NACK-1,5
"""
BY_ENTRY = """Time,Entry,GC_REF,PL_CALL,FNR,T_DUR,CAUSE,ACK/CAUSE,N_ACK
2026-03-01 13:00:00,#1,120299,5,21234501,,,,
2026-03-01 13:00:42,#2,,,,423,0,,
2026-03-01 13:00:55,#3,,,,,,0,1
"""


@pytest.fixture
def bring(upload):
    return lambda table, **more: upload(table, "recorders", zone="UTC", **{"msisdn": RADIO} | more)


def confirm(minute, gc_ref, t_dur, ahead=0):
    start = datetime(2026, 3, 1, 13, tzinfo=UTC) + timedelta(minutes=minute, seconds=-ahead)
    item = {"msisdn": RADIO, "role": "receiver", "pl_call": 5, "cause": 0, "fnr": "21234501"}
    item |= {"received_at": (start + timedelta(seconds=t_dur / 10 + 5)).isoformat(), "t_rel": 50}
    store_from_neighbour([item | {"gc_ref": gc_ref, "t_dur": t_dur}], "East", "test")
    interpret_pending()


def test_a_recorder_entry_is_evidence_but_no_confirmation(bring):
    bring(BY_CALL)
    interpret_pending()
    assert Message.objects.filter(kind="recorder", transport="file").count() == 3
    assert not Confirmation.objects.exists()
    assert not Unreadable.objects.exists()


def test_both_layouts_tell_of_the_same_call(bring):
    assert bring(BY_ENTRY)["counts"]["added"] == 1
    assert [entry["row"] for entry in bring(BY_CALL)["unchanged"]] == [2]
    assert bring(BY_ENTRY, msisdn="")["counts"]["unchanged"] == 1


def test_a_later_download_completes_a_call(bring, upload):
    begun = "".join(BY_ENTRY.splitlines(True)[:2])
    bring(begun)
    assert bring(BY_ENTRY)["counts"]["changed"] == 1
    assert bring(begun)["counts"]["unchanged"] == 1
    (line,) = upload.client.get(f"/api/v1/recorders/{RADIO}/").json()["lines"]
    assert (line["recorded"]["entries"]["t_dur"], len(line["recorded"]["messages"])) == (423, 2)


def test_entries_without_their_call_are_named(bring):
    header, _, *rest = BY_ENTRY.splitlines(True)
    assert "lacks entry 1 of their call: 2, 3." in bring(header + "".join(rest))["notes"][-1]


def test_a_call_needs_its_radio(bring):
    answer = bring(BY_CALL.replace("21234501", ""), msisdn="")
    assert "Name the radio" in answer["refused"][0]["message"]


@pytest.mark.parametrize("ahead", [0, 95, -3600])
def test_the_comparison_holds_whatever_the_recorders_clock_says(bring, upload, client_as, ahead):
    bring(BY_CALL)
    for call in ((0, "00120299", 423), (10, "00130299", 200), (20, "00120299", 77)):
        confirm(*call, ahead)
    confirm(300, "00140299", 99, ahead)
    found = upload.client.get(f"/api/v1/recorders/{RADIO}/").json()
    assert found["clock_offset"] == ahead
    results = ["matched", "differs", "not_recorded", "never_received", "outside_recording"]
    assert [line["result"] for line in found["lines"]] == results
    assert found["lines"][1]["differences"] == [{"field": "cause", "recorded": 16, "received": 0}]
    page = client_as("analyst").get(f"/analysis/files/recorders/{RADIO}/").text
    assert "Cause: recorded 16, received 0" in page


def test_a_radio_without_a_recorder_has_no_comparison(upload):
    assert upload.client.get("/api/v1/recorders/5/").status_code == 404
