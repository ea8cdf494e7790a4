"""Assessments and alarms count trains, and every page says the same of them."""

import io
from dataclasses import replace
from datetime import timedelta
from importlib import import_module

import pytest
from django.db import connection
from django.utils.html import strip_tags
from pypdf import PdfReader
from reportlab.platypus import SimpleDocTemplate

from acknowledgement_centre.analysis.report import call as report
from acknowledgement_centre.calls.models import Alarm, AlarmDelivery, Assessment, Call, Review
from acknowledgement_centre.calls.reconstruction import assembly
from acknowledgement_centre.calls.wording import name_calls
from acknowledgement_centre.confirmations.wire.erec import Erec
from sectors.node.models import Registration

TALLIES = "acknowledgement_centre.calls.migrations.0010_tallies"


def driver(train, function="01"):
    return f"0312{train:05}{function}"


def standing():
    return sorted(Alarm.objects.filter(cleared_at=None).values_list("kind", "msisdn"))


@pytest.fixture
def read(client_as):
    def words(path):
        answer = client_as("dispatcher").get(path.format(id=Call.objects.get().id))
        assert answer.status_code == 200
        return " ".join(strip_tags(answer.text.replace("><", "> <")).split())

    return words


@pytest.mark.parametrize(
    ("other", "unheard"),
    [
        ({"fnr": driver(2)}, False),
        ({"fnr": driver(2), "lasted": 0, "erec": Erec((2,), 3, 1, False)}, False),
        ({"fnr": driver(2), "lasted": 0}, True),
        ({"fnr": driver(2, "10")}, True),  # a conductor
        ({"fnr": driver(1, "02")}, True),  # the caller's own handheld
        ({"fnr": "03171234501"}, True),  # a controller
    ],
)
def test_only_another_train_makes_a_call_heard(scene, other, unheard):
    scene.confirm(1, initiator=True, fnr=driver(1))
    scene.confirm(2, **other)
    scene.assess(after=45)
    assert standing() == [("unheard", "")] * unheard


def test_an_alarm_stays_when_the_radio_of_its_train_becomes_known(scene, area, settings):
    settings.AC_ALARM_WEBHOOK_URL = "https://alarms.invalid/"  # only queued, never sent
    scene.locate(train="4711")
    scene.locate(train="4712")
    scene.confirm(1, fnr=driver(1))
    scene.assess(after=300)
    assert standing() == [("silent", "")] * 2
    Registration.objects.create(
        msisdn="7", number=driver(4711), since=scene.start - timedelta(hours=1)
    )
    scene.locate("7", "4711", times=[15])
    scene.assess(after=301)
    scene.assess(after=303)
    assert standing() == [("silent", ""), ("silent", "7")]
    assert Alarm.objects.get(msisdn="7").text.startswith("Train 4711 (MSISDN 7) was expected")
    assert Alarm.objects.count() == AlarmDelivery.objects.count() == 2


def test_a_stopped_timer_alone_raises_no_alarm_for_silence(scene, area):
    scene.locate(train="4711")
    scene.confirm(1, initiator=True, cause=0x01)
    scene.assess(after=300)
    assert standing() == [("lost_radio", "1")]
    scene.report("start", 0)
    scene.report("end", 30)
    scene.assess(after=301)
    assert standing() == [("lost_radio", "1"), ("silent", ""), ("unheard", "")]


def test_every_page_shows_the_same_tally_and_the_train_in_doubt(scene, area, read):
    scene.locate(train="1")
    scene.locate(train="4711")
    scene.locate(train="4712", times=[-400])
    scene.confirm(1, fnr=driver(1))
    scene.confirm(2, fnr=driver(1, "10"))
    scene.assess()
    for path in ("/", "/calls/", "/calls/{id}/", "/calls/{id}/selected/", "/shift-log/"):
        assert "1 warned, 1 no confirmation, 1 cannot tell" in read(path), path
    assert "Cannot tell: Train 4712" in read("/")
    page = read("/calls/{id}/")
    assert "No radio is known on it" in page
    assert "Nothing needs attention" not in page
    assert page.index("Train 1 Warned") < page.index("Chief conductor")


def test_a_silent_train_is_overdue_from_45_seconds_after_the_end(scene, area, read):
    scene.locate(train="4711")
    scene.confirm(1)
    scene.assess(after=44)
    assert "No confirmation yet: Train 4711" in read("/")
    scene.assess(after=46)
    number = Assessment.objects.get().missing[0]["ring"]
    assert number.endswith("20471101")
    assert f"No confirmation: Train 4711 · overdue, ring {number}" in read("/")
    assert f"Ring {number} Overdue" in read("/calls/{id}/selected/")
    assert f"Overdue. Ring {number}" in read("/calls/{id}/")


def test_a_running_call_lists_its_trains(scene, area, read):
    scene.locate(train="4711", times=range(-30, 130, 10))
    scene.report("start", 0)
    scene.assess(after=90)
    assert "Train 4711 in the area" in read("/")
    assert "Train 4711 In the area" in read("/calls/{id}/")
    assert "No MSISDN is known In the area" in read("/calls/{id}/selected/")


def test_a_wrong_sector_and_an_assumed_plan_are_said_everywhere(scene, read, monkeypatch):
    said = {"wrong_sector": "It went astray.", "assumption": "The plan is assumed."}
    assemble = assembly._assemble
    monkeypatch.setattr(assembly, "_assemble", lambda *args: replace(assemble(*args), **said))
    scene.confirm(1, initiator=True)
    scene.assess()
    assert standing() == [("wrong_sector", "")]
    assert "Sent to the wrong sector" in read("/")
    assert "on an assumed plan" in read("/")
    call = Call.objects.get()
    parts = report.section(name_calls([call])[0], assembly.reconstruct([call])[0])
    SimpleDocTemplate(pdf := io.BytesIO()).build(list(parts))
    printed = " ".join(page.extract_text() for page in PdfReader(pdf).pages)
    for words in (read("/calls/{id}/"), read("/calls/{id}/selected/"), printed):
        assert all(sentence in words for sentence in said.values())
    assert "not known" in printed


def test_an_upgrade_assesses_every_call_again_and_raises_nothing_for_history(scene, area):
    scene.start -= timedelta(hours=3)
    scene.locate(train="4711")
    scene.confirm(1, initiator=True, fnr=driver(1))
    scene.confirm(2, fnr=driver(1, "02"))
    scene.assess(after=3 * 3600)
    Alarm.objects.create(anchor=Call.objects.get().id, kind="unheard", cleared_at=scene.start)
    Assessment.objects.update(summary="", missing=[], spared=3)
    Review.objects.all().delete()
    with connection.cursor() as sql:
        for statement in import_module(TALLIES).REASSESS:
            sql.execute(statement)
    assert Assessment.objects.get().spared == 0
    scene.assess(after=3 * 3600)
    assert Assessment.objects.get().headline == "1 warned, 1 no confirmation"
    assert standing() == []
