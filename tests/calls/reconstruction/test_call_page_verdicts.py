from django.utils.html import strip_tags

from acknowledgement_centre.calls import corrections
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Alarm, Call, Confirmation
from acknowledgement_centre.simulator.world import MAIN
from tests.calls.pages.radios import deliver, radio
from tests.calls.reconstruction.stage import incident, moment


def read(client, call):
    answer = client.get(f"/calls/{call.id}/")
    assert answer.status_code == 200
    return " ".join(strip_tags(answer.text.replace("><", "> <")).split())


def test_the_page_and_the_api_lead_with_the_missing_train(stage, client_as, api_as):
    cast = incident(stage)
    found = stage.reconstruct()[0]
    call = found.call
    page = read(client_as("dispatcher"), call)
    assert "1 no confirmation, 2 stayed out" in found.summary
    order = [found.summary, cast["silent"], cast["stale"], cast["joined"]]
    assert sorted(order, key=page.index) == order
    assert "Just outside the area" in page
    assert "Move to another call" not in page
    assert "Move to another call" in read(client_as("analyst"), call)

    path = f"/api/v1/calls/{call.id}/reconstruction/"
    answer = api_as("analyst").get(path).json()
    first = answer["trains"][0]
    assert (first["msisdn"], first["verdict"]) == (cast["silent"], "no_confirmation")
    assert {"registration", "position"} <= {item["kind"] for item in first["evidence"]}
    assert answer["start"]["earliest"] < answer["start"]["at"]
    assert (answer["sector"], answer["area"]["number"]) == (4, "10104")
    assert api_as("planner").get(path).status_code == 403
    assert api_as("analyst").get(f"/api/v1/calls/{'9' * 30}/reconstruction/").status_code == 404
    replay = f"/calls/{call.id}/replay/"
    assert len(client_as("dispatcher").get(replay).json()["trains"]) == 12
    assert client_as("planner").get(replay).status_code == 403


def test_a_reported_call_shows_while_it_runs_and_when_nobody_confirms(stage, api_as, client_as):
    def report(event):
        body = {"event": event, "gc_ref": "10104299", "at": moment(stage.world.now).isoformat()}
        assert api_as("gateway").post("/api/v1/call-events/", body).status_code < 300
        interpret_pending()
        return read(client_as("dispatcher"), Call.objects.get())

    stage.world.now += 3500
    stage.train(1, MAIN, 38_000)
    stage.run(25)
    page = report("start")
    assert "This call is running" in page
    assert "1 expected train in the area" in page
    stage.run(20)
    page = report("end")
    assert "0 warned, 1 no confirmation No radio has confirmed this call" in page
    assert "Duration, reported 20 s" in page
    assert "≈" not in page


def test_a_call_shows_its_alarms_and_corrections(api_as, client_as):
    deliver(api_as("gateway"), radio(1), radio(2), radio(3, start=600))
    first, second = Call.objects.order_by("started_at")
    Alarm.objects.create(anchor=first.id, kind="unheard", text="Nobody <b>heard</b> it.")
    corrections.move(Confirmation.objects.get(msisdn="2").id, second.id, "Clock fault", "ann")
    for call in (first, second):
        page = read(client_as("analyst"), call)
        assert "confirmation of MSISDN 2 was moved" in page
        assert "Clock fault" in page
        assert ("Nobody &lt;b&gt;heard" in page) is (call is first)
