import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction

from acknowledgement_centre.analysis.models import Incident, IncidentEntry
from acknowledgement_centre.calls.models import Confirmation

MOVES = "/api/v1/corrections/"


def radios_in(file):
    found = Confirmation.objects.filter(call__in=[call["id"] for call in file["calls"]])
    return sorted(found.values_list("msisdn", flat=True))


def test_the_journal_keeps_what_was_changed_or_taken_out(api, incident, calls):
    api.post(f"{incident}add-call/", {"call": calls[0] + 1})  # the same call, by another message
    api.patch(incident, {"title": "Signal passed"})
    assert api.post(f"{incident}remove-call/", {"call": calls[0]}).status_code == 400
    file = api.post(f"{incident}remove-call/", {"call": calls[0], "reason": "Wrong day"}).json()
    assert file["calls"] == []
    assert [(e["action"], e["call"], e["text"]) for e in file["journal"]] == [
        ("opened", None, "Near miss"),
        ("added", calls[0], ""),
        ("described", None, "Signal passed"),
        ("removed", calls[0], "Wrong day"),
    ]
    assert api.delete(incident).status_code == 405
    for rows in (IncidentEntry.objects.all(), Incident.objects.all()):
        with (
            pytest.raises(DatabaseError, match=r"never changed|Cannot delete"),
            transaction.atomic(),
        ):
            rows._raw_delete("default")


def test_a_closed_file_refuses_changes_until_it_is_reopened(api, analyst, incident):
    api.patch(incident, {"status": "closed"})
    assert "closed" in api.post(f"{incident}add-note/", {"text": "Late"}).json()["detail"]
    page = analyst.post(incident.replace("api/v1", "analysis"), {"action": "note", "text": "Late"})
    assert "This file is closed" in page.text
    assert "Late</textarea>" in page.text
    file = api.patch(incident, {"status": "open", "summary": "More"}).json()
    assert [e["action"] for e in file["journal"]][2:] == ["closed", "reopened", "described"]


def test_a_file_stays_with_its_call_when_its_first_confirmation_moves(api, incident, calls):
    move = {"confirmation": calls[0], "call": calls[1], "reason": "Recorder"}
    assert api.post(MOVES, move).status_code == 201
    call_command("rebuild")
    file = api.get(incident).json()
    assert radios_in(file) == ["3102", "3103"]
    assert [c["reason"] for c in file["corrections"]] == ["Recorder"]
    assert api.post(MOVES, move | {"call": None, "reason": "Misread"}).status_code == 201
    file = api.get(incident).json()
    assert radios_in(file) == ["3101", "3102", "3103"]
    assert [c["reason"] for c in file["corrections"]] == ["Recorder", "Misread"]


def test_a_refused_change_says_why_and_leaves_nothing(api, analyst, incident, calls):
    assert api.post(f"{incident}add-call/", {"call": 10**15}).json() == {
        "detail": f"There is no call {10**15}."
    }
    move = {"confirmation": calls[0], "call": calls[0], "reason": "Why not"}
    assert "already" in api.post(MOVES, move).json()["detail"]
    page = f"/analysis/confirmations/{calls[0]}/move/"
    assert "Choose the call" in analyst.post(page, {"reason": "Why not"}).text
    assert "nothing to undo" in analyst.post(page, {"reason": "Why not", "undo": ""}).text
    assert "a title" in analyst.post(f"/analysis/incidents/file-call/{calls[0]}/").text
    assert api.get(MOVES).json()["results"] == []
    assert Incident.objects.count() == 1


def test_every_page_of_a_file_opens(analyst, incident, calls):
    file = incident.replace("api/v1", "analysis")
    analyst.post(file, {"action": "add", "call": f"https://centre.example/calls/{calls[1]}/?a=1"})
    assert f"Call {calls[1]} ·" in analyst.get(file).text
    for path in ("/analysis/incidents/", f"{file}edit/"):
        assert "Near miss" in analyst.get(path).text
    analyst.post(f"{file}remove/{calls[1]}/", {"reason": "Another event"})
    assert f"Call {calls[1]} ·" not in analyst.get(file).text
    assert analyst.get(f"/analysis/incidents/{10**30}/").status_code == 404
