from io import BytesIO

from openpyxl import load_workbook
from playwright.sync_api import expect

from harness.browser import log_in
from tests.numbering.factories import border_area

ALLOCATE = "/api/v1/group-call-areas/allocate/"
BORDER = {"anchor": "MSC Germany", "sides": [{"network": "ours"}, {"network": "262-10"}]}


def test_the_api_allocates_around_reservations_until_none_is_left(three, api_as):
    api, kept = api_as("planner"), {"network": "204-21", "first": "92000", "last": "92998"}
    assert api.post("/api/v1/reservations/", kept | {"last": "91000"}).status_code == 400
    assert api.post("/api/v1/reservations/", kept).status_code == 201
    assert api_as("analyst").post(ALLOCATE, BORDER).status_code == 403
    for bad in ({}, [], BORDER | {"number": "92001"}, BORDER | {"anchor": ""}):
        assert api.post(ALLOCATE, bad).status_code == 400
    assert api.post(ALLOCATE, BORDER).json()["references"] == ["92999299"]
    assert api.post(ALLOCATE, BORDER).status_code == 409


def test_a_planner_reserves_numbers_on_a_page(three, client_as):
    client, address = client_as("planner"), "/numbering/international/reservations/add/"
    kept = {"network": three[1].pk, "first": "91000", "last": "91099"}
    assert "start with 9" in client.post(address, kept | {"first": "x"}).text
    assert "91000–91099</a>" in client.post(address, kept, follow=True).text


def test_a_data_sheet_holds_one_side(three, api_as, client_as):
    nl, de, be = three
    area, api = border_area("91000", nl, de, be), api_as("planner")
    url = f"/api/v1/group-call-areas/{area.id}/data-sheets/"
    anchor, relay = (api.get(f"{url}{network.pk}/").json() for network in (nl, de))
    assert (anchor["role"], len(anchor["relays"])) == ("anchor", 2)
    assert (relay["role"], [msc["name"] for msc in relay["relays"]]) == ("relay", ["MSC Germany"])
    assert api.get(f"{url}0/").status_code == 404
    assert b"91000299" in b"".join(api.get(f"{url}{de.pk}/?file=csv"))
    file = client_as("planner").get(f"/numbering/areas/{area.id}/data-sheets/{de.pk}/?format=xlsx")
    rows = load_workbook(BytesIO(b"".join(file))).active.values
    assert [row[1:3] for row in rows if row[0] == "Cell"] == [("1-11171", "Germany")]


def test_a_planner_takes_a_border_from_amnis_to_a_safe_crossing(centre, page):
    def add(kind, **fields):
        status, row = centre.request(f"/api/v1/{kind}/", fields, role="planner")
        assert status == 201, row
        return row["id"]

    add("networks", name="Westland", mcc_mnc="001-81", amni=7)
    east = add("networks", name="Eastland", mcc_mnc="001-82", neighbours=["001-81"])
    add("mscs", network="001-81", name="Westport")
    add("mscs", network="001-82", name="Eastport")
    log_in(page, centre, "planner")
    page.get_by_role("link", name="International areas").click()
    expect(page.get_by_role("row", name="Westland 7")).to_contain_text("Eastland")
    page.get_by_role("link", name="Allocate an area").click()
    page.locator("[name=networks]:checked").uncheck()
    page.get_by_label("Westland").check()
    page.get_by_label("Eastland").check()
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("Name").fill("River bridge")
    page.get_by_label("Anchor MSC").select_option(label="Westport (Westland)")
    page.get_by_label("Cells in Westland").fill("1-1 1-2")
    page.get_by_label("Cells in Eastland").fill("2-1")
    page.get_by_role("button", name="Allocate").click()
    expect(page.get_by_text("97000 was allocated")).to_be_visible()
    page.goto(f"{page.url}data-sheets/{east}/")
    expect(page.get_by_text("97000299")).to_be_visible()
    page.get_by_role("link", name="Plan check").click()
    page.get_by_role("link", name="Border crossings").click()
    page.get_by_role("link", name="Add a crossing").click()
    page.get_by_label("Name").fill("River bridge")
    page.get_by_label("Network A").select_option(label="Westland")
    page.get_by_label("Network B").select_option(label="Eastland")
    page.get_by_label("Line speed").fill("180")
    page.get_by_label("overlap on side A").fill("3200")
    page.get_by_label("overlap on side B").fill("1800")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("700 m too short")).to_be_visible()
    expect(page.get_by_text("No shared emergency area")).to_be_visible()
    page.get_by_role("link", name="Edit").click()
    page.get_by_label("overlap on side B").fill("2500")
    page.get_by_label("97000 River bridge").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("River bridge was saved")).to_be_visible()
    expect(page.locator(".notice.warning")).to_have_count(0)
    page.get_by_label("Line speed").fill("300")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("svg.coverage")).to_contain_text("Voice: 4,167 m")
