from dataclasses import replace

import pytest
from playwright.sync_api import expect

from harness.browser import log_in
from numbering.areas import store
from tests.numbering import factories as make

TYPED = {"number": "12345", "name": "Mine", "group_ids": "299", "priority": 0, "version": 1}
TYPED |= {"networks": "own", "cells-own": "5-5"}


def test_a_late_save_shows_the_other_change_and_keeps_what_was_typed(client_as):
    area, client = make.area(), client_as("planner")
    store.save([replace(area, name="Theirs")], "ann")
    url = f"/numbering/areas/{area.id}/edit/"
    late = client.post(url, TYPED)
    assert late.status_code == 409 and store.load()[0].name == "Theirs"
    for text in ("changed by ann", "<ins>Theirs</ins>", 'value="Mine"', '"version" value="2"'):
        assert text in late.text
    client.post(url, TYPED | {"version": 2})
    assert store.load()[0].name == "Mine"


def test_what_was_typed_survives_the_deletion_of_the_area(client_as):
    area = make.area()
    store.delete(area, "ann")
    late = client_as("planner").post(f"/numbering/areas/{area.id}/edit/", TYPED)
    assert "deleted by ann" in late.text and "5-5" in late.text
    assert 'action="/numbering/areas/add/"' in late.text


@pytest.mark.parametrize("text", ["123", "utre", "12345299", "1/11171"])
def test_areas_are_found_by_number_name_reference_and_cell(client_as, text):
    make.area()
    make.area("54321", "Zwolle", sides=[make.side(cells=["2-2"])])
    found = client_as("dispatcher").get("/numbering/areas/", {"q": text}).context["areas"]
    assert [area["number"] for area in found] == ["12345"]


def test_odd_addresses_and_other_roles_get_an_answer(client_as):
    client, url = client_as("analyst"), f"/numbering/areas/{make.area().id}/"
    assert client.get(url, {"at": "soon"}).status_code == 400
    assert "was not in the plan" in client.get(url, {"at": "2001-01-01"}).text
    assert client.get(f"/numbering/areas/{10**30}/").status_code == 404
    assert "No area matches" in client.get("/numbering/areas/?network=x").text
    assert client.post(f"{url}edit/", TYPED).status_code == 403
    assert client.post(f"{url}delete/", {"version": 1}).status_code == 403


def test_a_planner_keeps_a_border_area_from_first_to_last(page, centre):
    def press(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    log_in(page, centre, "planner")
    press("Networks", "link")
    press("Sweden", "link")
    press("Add an MSC", "link")
    page.get_by_label("Name").fill("Hallsberg")
    press("Save")
    press("Group call areas", "link")
    press("Add an area", "link")
    page.get_by_label("Area number").fill("98761")
    page.get_by_label("Cells").fill("1/11171 1 - 11172")
    page.get_by_label("Another network").select_option(label="Sweden")
    press("Add network")
    page.get_by_role("region", name="Sweden").get_by_label("Cells").fill("7\t301")
    press("Save")
    expect(page.locator(".errors")).to_contain_text("needs one anchor")
    page.get_by_label("Anchor MSC").select_option(label="Hallsberg")
    page.get_by_label("Name").press("Enter")
    expect(page.locator(".chips li")).to_have_text(["1-11171", "1-11172", "7-301"])
    press("Edit", "link")
    page.get_by_role("region", name="Sweden").get_by_label("Cells").fill("7-302")
    press("Save")
    expect(page.locator(".changes del")).to_have_text("7-301")
    press("Edit", "link")
    press("Delete", "link")
    press("Delete")
    page.get_by_role("navigation").get_by_role("link", name="Change log").click()
    page.locator("th", has_text="Area 98761 added").get_by_role("link").click()
    expect(page.get_by_role("region", name="Sweden").locator(".chips")).to_have_text("7-301")
