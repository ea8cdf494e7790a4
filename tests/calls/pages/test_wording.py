from dataclasses import replace
from datetime import timedelta

import pytest

from acknowledgement_centre.calls.board import live_rows
from acknowledgement_centre.calls.models import Call
from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Network
from tests.calls.pages.radios import NOON, radio

DAY = timedelta(days=1)


@pytest.fixture
def three_calls(deliver):
    """Before an area was entered, after that, and after it was redrawn."""
    side = SideSpec(Network.own().id, ("1-101",), ("71234501",))
    [area] = store.save([AreaSpec("12345", "Elst", (side,))], "planner", NOON - DAY)
    redrawn = replace(area, name="Elst yard", sides=(replace(side, cells=("1-202",)),))
    store.save([redrawn], "planner", NOON + DAY)
    deliver(*(radio(1, at=NOON + n * DAY, initiator=True, fnr="03120055501") for n in (-2, 0, 2)))
    return area, list(Call.objects.order_by("started_at"))


def test_a_call_is_shown_against_the_area_of_its_own_time(three_calls, read, dispatcher):
    area, calls = three_calls
    before, first, second = (read(f"/calls/{call.id}/") for call in calls)
    assert "No area 12345 was recorded when this call started" in before
    assert "Elst" not in before
    assert all(word in first for word in ("Area 12345 Elst,", "1-101", "71234501"))
    assert "1-202" not in first
    assert "Area 12345 Elst yard" in second
    assert "1-202" in second
    link = f"/{area.id}/?at=2025-03-03T12%3A00%3A00%2B00%3A00"
    assert link in dispatcher.get(f"/calls/{calls[1].id}/").text
    assert read("/").count("not on record then") == 1


def test_the_api_names_calls_and_radios(three_calls, api_as):
    area, calls = three_calls
    api = api_as("analyst")
    listed = api.get("/api/v1/calls/").json()["results"]
    assert [(call["area"], call["area_name"]) for call in listed] == [
        (area.id, "Elst yard"),
        (area.id, "Elst"),
        (None, None),
    ]
    assert api.get(f"/api/v1/calls/{calls[1].id}/").json() == listed[1]
    assert listed[1]["initiator"]["name"] == "Train 555, leading driver, Netherlands"
    [confirmation] = api.get(f"/api/v1/confirmations/?call={calls[1].id}").json()["results"]
    assert [confirmation[field] for field in ("name", "kind", "area_name", "priority")] == [
        "Train 555, leading driver, Netherlands",
        "Train emergency",
        "Elst",
        "eMLPP level 0, railway emergency",
    ]


@pytest.mark.parametrize("path", ["/api/v1/calls/", "/api/v1/confirmations/"])
def test_a_list_is_named_in_a_few_queries(deliver, api_as, django_assert_max_num_queries, path):
    deliver(*(radio(n, f"{n:05}299", initiator=True, fnr=f"2{n:05}01") for n in range(30)))
    api = api_as("analyst")
    with django_assert_max_num_queries(10):  # with the token and the access log
        assert len(api.get(path).json()["results"]) == 30


def test_a_number_outside_the_plan_is_shown_as_it_was_sent(deliver, read):
    deliver(radio(7, initiator=True, fnr="2555"))
    assert "Unrecognised number2555 · MSISDN 7" in read("/")


def test_an_open_board_learns_a_new_name(deliver, api_as):
    deliver(radio(1, "12345123"))
    following = live_rows.Board()
    following.advance()
    code = {"kind": "group", "code": "123", "name": "snow clearing"}
    api_as("planner").post("/api/v1/national-codes/", code)
    [row] = following.advance()["rows"].values()
    assert "Call to group 123, snow clearing" in row
    assert following.advance() is None
