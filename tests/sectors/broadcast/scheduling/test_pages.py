import pytest
from playwright.sync_api import expect

from harness.browser import log_in
from sectors.broadcast.models import Schedule

URL = "/broadcast/schedules/"
FORM = {"name": "Nights", "kind": "regular", "period": 3, "time_zone": "Europe/Amsterdam"}
FORM |= {"cells": "1-1,\r\n1-2", "days0": ["sat"], "start0": "23:00", "end0": "05:00"}


@pytest.fixture
def planner(client_as, cells):
    return client_as("planner")


def test_silence_between_windows_is_saved_only_once_its_warning_is_accepted(planner):
    form = FORM | {"between": "silence"}
    answer = planner.post(f"{URL}add/", form | {"accepted": "of another warning"})
    assert "Between the windows, this takes identity 1 of plan 1" in answer.text
    assert not Schedule.objects.exists()
    planner.post(f"{URL}add/", form | {"accepted": answer.context["digest"]})
    assert Schedule.objects.get().between == "silence"


def test_a_time_that_the_clocks_skip_or_repeat_is_refused(planner):
    assert "skip" in planner.post(f"{URL}add/", FORM | {"ends_at": "2080-03-31T02:30"}).text
    assert "twice" in planner.post(f"{URL}add/", FORM | {"ends_at": "2080-10-27T02:30"}).text
    for at in ("soon", "0001-01-01T00:00", "2080-10-27T02:30"):
        answer = planner.get("/broadcast/preview/", {"at": at, "zone": "Europe/Amsterdam"})
        assert answer.status_code == 400


def test_a_stale_edit_is_refused(planner):
    url = planner.post(f"{URL}add/", FORM).url + "edit/"
    assert planner.post(url, FORM | {"version": 1, "period": 4}).status_code == 302
    assert planner.post(url, FORM | {"version": 1, "period": 6}).status_code == 409
    assert Schedule.objects.get().period == 4


def test_the_calendar_splits_a_night_at_midnight_and_marks_a_short_day(planner, settings):
    settings.TIME_ZONE = "Europe/Amsterdam"
    planner.post(f"{URL}add/", FORM)
    for view in ("week", "month"):
        text = planner.get(URL, {"view": view, "date": "2080-03-31"}).text
        assert all(part in text for part in ("23:00–24:00", "00:00–05:00", "23 hours"))
    assert "no date" in planner.get(URL, {"date": "9999-12-31"}).text


def test_a_planner_adds_previews_and_ends_an_override(page, centre):
    cell = {"lac": 6105, "ci": 1, "name": "Bridge"}
    status, cell = centre.request("/api/v1/cells/", cell, role="planner")
    assert status == 201
    log_in(page, centre, "planner")
    page.goto(centre.url + URL)
    page.get_by_role("link", name="Add a schedule").click()
    page.get_by_label("Name", exact=True).fill("Bridge works")
    page.get_by_label("Kind").select_option("works")
    page.get_by_label("7", exact=True).check()
    page.get_by_label("Repetition period").fill("1")
    page.get_by_label("Cells by label").fill("6105-1")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("An override must end. Give it an end.")).to_be_visible()
    page.get_by_label("End", exact=True).fill("2080-01-01T00:00")
    page.get_by_role("button", name="Save").click()
    page.get_by_label("I accept").check()
    page.get_by_role("button", name="Save anyway").click()
    page.get_by_role("link", name="Schedules", exact=True).click()
    lane = page.get_by_role("region", name="Calendar").get_by_role("row", name="Bridge works")
    lane.get_by_title("Preview this time").last.click()
    expect(page.get_by_role("row", name="6105-1")).to_contain_text("Bridge works")
    page.get_by_role("link", name="Schedules", exact=True).click()
    page.get_by_role("link", name="Show month").click()
    page.get_by_role("link", name="Bridge works").first.click()
    page.get_by_role("link", name="End now").click()
    page.get_by_role("button", name="End now").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Ended")
    headers = {"Authorization": f"Bearer {centre.token('planner')}"}
    assert page.request.delete(f"{centre.url}/api/v1/cells/{cell['id']}/", headers=headers).ok
