from datetime import timedelta

from acknowledgement_centre.calls.alarms import acknowledge, assessment
from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Alarm, Assessment, Call, Event, Review
from tests.calls.pages import radios
from tests.support import wait_for


def standing():
    return sorted(Alarm.objects.filter(cleared_at=None).values_list("kind", "msisdn"))


def test_a_call_is_unheard_after_the_normal_delay_until_a_train_confirms(scene):
    scene.confirm(1, initiator=True)
    scene.confirm(2, fnr="03171234501")  # a controller
    scene.assess(after=44)
    assert standing() == []
    scene.assess(after=45)
    assert standing() == [("unheard", "")]
    scene.confirm(3, wait=60)
    scene.assess(after=61)
    assert standing() == []
    assert Alarm.objects.get().cleared_at


def test_an_expected_train_is_silent_after_five_minutes_until_it_confirms(scene, area):
    scene.locate("7")
    scene.confirm(1)
    scene.assess(after=299)
    assert standing() == []
    assert [train["msisdn"] for train in Assessment.objects.get().missing] == ["7"]
    scene.assess(after=300)
    assert standing() == [("silent", "7")]
    scene.confirm(7, wait=70)
    scene.assess(after=301)
    assert standing() == []
    assert Assessment.objects.values_list("expected", "confirmed").get() == (1, 1)


def test_what_radios_report_raises_alarms_but_an_initiator_may_hang_up(scene, area):
    scene.locate("5", ci=999)
    scene.confirm(1, initiator=True, cause=0x10)
    scene.confirm(2, lasted=10, cause=0x10)
    scene.confirm(3, lasted=12, cause=0x02)
    scene.confirm(5)
    scene.assess()
    assert standing() == [("left_early", "2"), ("lost_radio", "3"), ("outside", "5")]


def test_only_a_railway_emergency_call_needs_the_highest_priority(scene):
    scene.confirm(1, "12345299", pl_call=3)
    scene.confirm(3, "12345569", pl_call=3)
    scene.confirm(2, "12345200", pl_call=3, initiator=True)
    scene.assess(after=400)
    assert standing() == [("priority", "")]
    assert "eMLPP level 2" in Alarm.objects.get().text


def test_the_task_tells_the_boards_and_does_not_follow_its_own_events(scene):
    scene.confirm(1, cause=0x02)
    before = Event.objects.count()
    assert scene.assess() == (1, 1)
    assert scene.assess() == (0, 0)
    assert Event.objects.count() == before + 1


def test_a_rebuild_keeps_an_alarm_and_its_acknowledgement(scene):
    scene.confirm(1, cause=0x02)
    scene.assess()
    assert acknowledge([Alarm.objects.get().id], "first") == 1
    assert acknowledge([Alarm.objects.get().id], "second") == 0
    rebuild()
    assert scene.assess() == (1, 0)
    assert Alarm.objects.values_list("acknowledged_by", "cleared_at").get() == ("first", None)


def test_of_two_alarms_that_a_merge_brings_together_the_acknowledged_one_stands(scene):
    scene.confirm(1, lasted=5, pl_call=3, cause=0x02)
    scene.confirm(2, start=50, lasted=10, pl_call=3)
    scene.assess(after=40)
    assert Call.objects.count() == 2
    seen = Alarm.objects.filter(kind="priority").latest("anchor")
    acknowledge([seen.id], "desk")
    scene.confirm(3, lasted=60, pl_call=3, initiator=True)
    scene.assess(after=41)
    assert standing() == [("lost_radio", "1"), ("priority", "")]
    assert Alarm.objects.get(kind="priority", cleared_at=None) == seen
    assert Alarm.objects.count() == 3
    assert Assessment.objects.get().call_id == Call.objects.get().id


def test_history_raises_no_alarm_but_a_confirmation_hours_late_does(scene):
    scene.confirm(1, at=radios.NOON, initiator=True, cause=0x02)
    scene.confirm(2, at=scene.start - timedelta(hours=5), wait=5 * 3600, cause=0x02)
    scene.assess(after=400)
    assert standing() == [("lost_radio", "2")]
    assert (Assessment.objects.count(), Review.objects.count()) == (2, 0)


def test_a_run_takes_the_newest_calls_first_and_stops(scene, monkeypatch):
    monkeypatch.setattr(assessment, "BATCH", 2)
    radios.deliver(scene.gateway, *(scene.radio(n, f"1000{n}299", start=-n) for n in range(5)))
    assessment.assess_due(budget=0)
    done = Call.objects.filter(id__in=Assessment.objects.values("call_id"))
    assert {call.gc_ref for call in done} == {"10000299", "10001299"}


def test_a_call_that_cannot_be_assessed_holds_up_no_other(scene, monkeypatch):
    scene.confirm(1, "11111299", cause=0x02)
    scene.confirm(2, "22222299", cause=0x02)
    bad, examine = Call.objects.get(gc_ref="11111299").id, assessment.examine
    monkeypatch.setattr(
        assessment, "examine", lambda ids, now: 1 / 0 if bad in ids else examine(ids, now)
    )
    scene.assess()
    assert standing() == [("lost_radio", "2")]
    assert Review.objects.get(call_id=bad).due_at


def test_a_dispatcher_acknowledges_through_the_api_and_an_analyst_only_reads(scene, api_as):
    scene.confirm(1, cause=0x02)
    scene.assess()
    desk, analyst, call = api_as("dispatcher"), api_as("analyst"), Call.objects.get().id
    (alarm,) = analyst.get(f"/api/v1/alarms/?call={call}&cleared=false").json()["results"]
    assert (alarm["call"], alarm["kind"]) == (call, "lost_radio")
    path = f"/api/v1/alarms/{alarm['id']}/acknowledge/"
    assert analyst.post(path).status_code == 403
    assert "dispatcher" in desk.post(path).json()["acknowledged_by"]
    assert desk.get("/api/v1/alarms/?acknowledged=false").json()["results"] == []


def test_a_running_centre_raises_an_alarm_by_itself(centre):
    radios.send(centre, radios.radio(7_070_001, "70701299", at=radios.lately(), cause=0x02))
    path = "/api/v1/alarms/?msisdn=7070001"
    (alarm,) = wait_for(lambda: centre.request(path, role="dispatcher")[1]["results"])
    assert alarm["kind"] == "lost_radio"
    centre.request(f"/api/v1/alarms/{alarm['id']}/acknowledge/", {}, role="dispatcher")
