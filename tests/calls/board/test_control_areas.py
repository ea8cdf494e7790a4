import random
import re

import pytest
from django.db import connection

from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.board import alarm_notices, live_rows, ordering, system_alarms
from acknowledgement_centre.calls.board.scope import EVERYTHING, hidden_areas
from acknowledgement_centre.calls.models import Alarm, Call, ControlArea
from tests.calls.pages.radios import radio

API = "/api/v1/control-areas/"


@pytest.fixture
def north(db):
    ControlArea.objects.create(name="South", areas=["00222", "33333"])
    return ControlArea.objects.create(name="North", areas=["11111", "33333"])


def areas(text):
    return set(re.findall(r"Area (\d+|not)", text))


def test_a_desk_sees_its_own_calls_and_those_that_nobody_watches(deliver, north, dispatcher, read):
    references = ["11111299", "222299", "33333299", "44444299", "299"]
    deliver(*(radio(n, gc_ref) for n, gc_ref in enumerate(references)))
    everything = {"11111", "00222", "33333", "44444", "not"}
    assert areas(read("/")) == everything
    dispatcher.post("/desk/", {"own": north.id})
    assert areas(read("/")) == everything - {"00222"}
    assert areas(read("/?show=all")) == everything
    north.delete()
    assert areas(read("/")) == everything


def test_other_desks_calls_and_alarms_push_nothing_off_a_board(deliver, north):
    deliver(radio(1, "11111299"))
    own, desk, following = Call.objects.get(), frozenset([north.id]), live_rows.Board()
    following.advance_desks([desk, EVERYTHING])
    deliver(*(radio(n, "00222299", start=200 * n) for n in range(2, 62)))
    updates = following.advance_desks([desk, EVERYTHING])
    assert (updates[desk]["order"], updates[desk]["older"]) == ([own.id], [])
    assert own.id not in updates[EVERYTHING]["order"]
    for call in Call.objects.order_by("id"):
        Alarm.objects.create(anchor=call.id, kind="unheard", text="Unheard.")
    assert areas(system_alarms.rendered(desk)) == {"11111"}
    assert f"{61 - alarm_notices.MOST_CALLS} earlier calls have alarms" in system_alarms.rendered()


def test_an_open_board_follows_a_change_to_its_control_area(deliver, north, api_as):
    deliver(radio(1, "00222299"))
    desks, following = [frozenset([north.id]), EVERYTHING], live_rows.Board()
    assert following.advance_desks(desks)[desks[0]]["order"] == []
    api_as("planner").patch(f"{API}{north.id}/", {"areas": ["00222"], "version": 1})
    assert list(following.advance_desks(desks)[desks[0]]["rows"]) == [Call.objects.get().id]


def test_following_events_gives_the_board_that_a_reload_gives(deliver, north, monkeypatch):
    monkeypatch.setattr(ordering, "LENGTH", 3)
    deliver(*(radio(n, ("11111299", "00222299")[n % 2], start=200 * n) for n in range(24)))
    desks, following, dice = (
        [frozenset([north.id]), EVERYTHING],
        live_rows.Board(),
        random.Random(1),
    )
    ids, pages = list(Call.objects.values_list("id", flat=True)), {desk: set() for desk in desks}
    for _ in range(30):
        chosen = dice.sample(ids, 2)
        with connection.cursor() as cursor:
            cursor.execute(
                "UPDATE calls_call SET running = %s, listed_at = listed_at + %s * interval '1 s'"
                " WHERE id = ANY(%s)",
                [dice.random() < 0.3, dice.randint(-3000, 3000), chosen],
            )
        events.record("call", chosen)
        for desk, update in following.advance_desks(desks).items():
            calls = live_rows.shown(hidden_areas([desk])[desk])
            assert update["order"] == [call.id for call in calls]
            assert [c.running for c in calls] == sorted((c.running for c in calls), reverse=True)
            assert set(update["order"]) <= (pages[desk] - set(chosen)) | update["rows"].keys()
            pages[desk] = set(update["order"])


def test_planners_keep_control_areas_and_dispatchers_only_read_them(client_as, api_as, read):
    planner, typed = client_as("planner"), {"name": "West", "areas": "22222, 00111\r\n22222"}
    assert client_as("dispatcher").post("/control-areas/add/", typed).status_code == 403
    assert (
        "“111” is not an area" in planner.post("/control-areas/add/", typed | {"areas": 111}).text
    )
    planner.post("/control-areas/add/", typed)
    assert "West 00111, 22222" in read("/control-areas/")
    (west,) = api_as("dispatcher").get(API).json()["results"]
    assert "00111 22222</textarea>" in planner.get(f"/control-areas/{west['id']}/").text
    assert "Control area West" in planner.get("/numbering/changes/").text
    api = api_as("planner")
    for bad in ({"name": "west"}, {"areas": ["1"]}, {"areas": []}, {"areas": [None]}):
        answer = api.post(API, {"name": "East", "areas": ["12345"]} | bad)
        assert (answer.status_code, answer.json().keys()) == (400, bad.keys())
    assert api.delete(f"{API}{west['id']}/").status_code == 204
