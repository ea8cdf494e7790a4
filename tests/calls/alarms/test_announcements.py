from datetime import timedelta

import pytest
from django.utils import timezone

from acknowledgement_centre.calls.models import Announcement, Assessment, Call

PATH = "/api/v1/test-calls/"


def later(**span):
    return (timezone.now() + timedelta(**span)).isoformat()


def announced(scene, seconds_before):
    at = scene.start - timedelta(seconds=seconds_before)
    return Announcement.objects.create(
        areas=["01234"], announced_at=at, starts_at=at, ends_at=at + timedelta(hours=1)
    )


def marked(scene):
    scene.assess()
    tests = Assessment.objects.filter(test=True).values("call_id")
    return [call.gc_ref[-7:] for call in Call.objects.filter(id__in=tests)]


def test_cancelling_keeps_past_tests_and_withdrawing_makes_them_real(scene, api_as):
    test, desk = announced(scene, 60), api_as("dispatcher")
    scene.confirm(1, "01234299")
    scene.confirm(2, "55555299")
    assert desk.post(f"{PATH}{test.id}/cancel/").json()["state"] == "cancelled"
    assert marked(scene) == ["1234299"]
    assert desk.post(f"{PATH}{test.id}/withdraw/").json()["state"] == "withdrawn"
    assert marked(scene) == []


def test_a_call_that_may_have_begun_before_the_announcement_is_real(scene):
    announced(scene, 5)
    scene.confirm(1, "01234299")
    assert marked(scene) == []


def test_a_call_after_the_cancellation_is_real(scene):
    announced(scene, 60)
    Announcement.objects.update(cancelled_at=scene.start)
    scene.confirm(1, "01234299")
    assert marked(scene) == []


def test_a_start_just_past_is_moved_to_the_moment_of_the_announcement(api_as):
    body = {"areas": ["12345"], "reason": "Drill", "starts_at": later(minutes=-1)}
    test = api_as("dispatcher").post(PATH, body | {"ends_at": later(hours=1)}).json()
    assert test["starts_at"] == test["announced_at"]


@pytest.mark.parametrize(
    "wrong",
    [
        {"starts_at": "2020-01-01T00:00:00Z"},
        {"ends_at": "2199-01-01T00:00:00Z"},
        {"ends_at": "2030-01-01T00:00:00"},
        {"areas": ["12"]},
        {"areas": []},
        {"reason": "a\0"},
    ],
)
def test_a_bad_announcement_is_refused_by_field(api_as, wrong):
    body = {"areas": ["12345"], "reason": "Drill", "ends_at": later(hours=1)} | wrong
    answer = api_as("dispatcher").post(PATH, body)
    assert (answer.status_code, list(answer.json())) == (400, list(wrong))


def test_a_dispatcher_announces_and_cancels_on_the_page_for_all_to_see(client_as):
    desk, analyst = client_as("dispatcher"), client_as("analyst")
    form = {"areas": "12345, 54321", "reason": "<b>Drill</b>", "ends_at": later(hours=1)}
    assert analyst.post("/test-calls/", form).status_code == 403
    assert (
        "hide a real call" in desk.post("/test-calls/", form | {"starts_at": later(days=-1)}).text
    )
    desk.post("/test-calls/", form)
    desk.post(f"/test-calls/{Announcement.objects.get().id}/cancel/")
    page = analyst.get("/test-calls/").text
    assert "Cancelled by dispatcher" in page
    assert "&lt;b&gt;Drill" in page
