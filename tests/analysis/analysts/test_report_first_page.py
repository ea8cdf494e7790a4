"""A report's first page leads with what the call's page leads with."""

import io
from datetime import timedelta

import pytest
from django.utils.html import strip_tags
from pypdf import PdfReader

from acknowledgement_centre.calls.models import Alarm, Call
from acknowledgement_centre.evidence.records import enrolment, head
from sectors.node.models import Registration
from tests.calls.alarms.conftest import Scene
from tests.calls.interpreter.evidence import deliver
from tests.calls.signalling.dialogues import Dialogue
from tests.numbering import factories
from tests.support.sealed import tamper

WRONG_GROUP = "1 train was in the area, but this was not a train emergency call."


@pytest.fixture
def scene(api_as):
    """Train 4711 is in the area, and train 4712 was last seen there minutes ago."""
    scene = Scene(api_as("gateway"))
    factories.ours()
    factories.area("12345", at=scene.start - timedelta(days=1))
    scene.locate(train="4711")
    scene.locate(train="4712", times=[-400])
    return scene


def call(scene, group):
    scene.report("start", 0, gc_ref=f"12345{group}", fnr="03171234501")
    scene.report("end", 30, gc_ref=f"12345{group}")
    return Call.objects.get(gc_ref=f"12345{group}").id


def pages_of(api, *calls):
    """The analyst's summary is longer than a page."""
    opened = api.post("/api/v1/incidents/", {"title": "Obstacle", "summary": "A line.\n" * 100})
    path = f"/api/v1/incidents/{opened.data['id']}/"
    for each in calls:
        api.post(f"{path}add-call/", {"call": each})
    pages = PdfReader(io.BytesIO(api.get(f"{path}report/").getvalue())).pages
    return [" ".join(page.extract_text().split()) for page in pages]


def test_the_trains_in_doubt_and_the_dispatcher_are_on_the_first_page(scene, api, analyst):
    first, *rest = pages_of(api, number := call(scene, 299))
    page = " ".join(strip_tags(analyst.get(f"/calls/{number}/").text).split())
    for said in (
        "0 warned, 1 no confirmation, 1 cannot tell",
        "No radio has confirmed this call. A train with no confirmation may still have been",
        "Its last position is from 6 min before the call.",
        "Primary controller, location 12345",
    ):
        assert said in first
        assert said in page
    grounds = " ".join(rest).partition("Train 4712: Unknown")[2]
    assert "6 min 40 s before the call In cell 1-11171, inside the area" in grounds


def test_each_alarm_is_listed_with_its_acknowledgement(scene, api):
    number = call(scene, 299)
    scene.assess(after=300)
    alarm = Alarm.objects.get(kind="silent")
    alarm.acknowledged_at, alarm.acknowledged_by = alarm.raised_at + timedelta(seconds=14), "anna"
    alarm.save()
    first = pages_of(api, number)[0]
    assert f"{alarm.text} By anna {alarm.acknowledged_at:%H:%M:%S} UTC, after 14 s" in first
    assert "No train has confirmed this call. Not acknowledged" in first


def test_a_call_to_the_wrong_group_says_so_and_shows_where_the_train_was(scene, api, analyst):
    first, *rest = pages_of(api, number := call(scene, 569))
    assert WRONG_GROUP in first
    assert WRONG_GROUP in analyst.get(f"/calls/{number}/").text
    assert "In cell 1-11171" in " ".join(rest).partition("Train 4711: Not called")[2]


def test_a_file_of_several_calls_leads_with_the_outcome_of_each(scene, api):
    first = pages_of(api, call(scene, 299), call(scene, 569))[0]
    for said in ("Cannot tell: Train 4712", WRONG_GROUP, "Named by the switch", "No alarm"):
        assert said in first


def test_the_first_page_says_which_dispatchers_were_rung_and_who_answered(api):
    answering, absent = Dialogue("71234501"), Dialogue("71234502")
    deliver(*answering.whole(0, 20), *absent.ring(0), *absent.cancel(9))
    first = pages_of(api, Call.objects.get().id)[0]
    assert "71234501 12:00:00 UTC 12:00:02 UTC after 2 s 12:00:20 UTC Released by" in first
    assert "71234502 12:00:00 UTC No answer 12:00:09 UTC Cancelled" in first


@pytest.mark.parametrize("upgraded", [False, True])
def test_a_report_names_both_chains_and_what_was_sealed_only_from_the_upgrade(scene, api, upgraded):
    Registration.objects.create(msisdn="7", number="03120471101", since=scene.start)
    if upgraded:
        tamper("DELETE FROM evidence_journalentry")
        enrolment.enrol()
    words = " ".join(pages_of(api, call(scene, 299)))
    assert "The chain of messages Up to seal 1" in words
    assert head.latest().statement.digest in words.partition("The chain of records")[2]
    assert ("sealed only from the centre’s upgrade, on" in words) == upgraded
    assert ("positions, registrations, areas. A change" in words) == upgraded
