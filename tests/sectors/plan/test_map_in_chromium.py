"""A planner's whole task, on a main line and a branch that passes it within one cell."""

import json

from playwright.sync_api import expect

from harness.browser import log_in
from tests.support import wait_for

CELLS = """lac,ci,name,lat,lon,range,bsc
1,1,West,52.0,5.02,2500,BSC 1
1,2,Middle,52.005,5.07,2500,BSC 1
1,3,East,52.0,5.12,2500,BSC 1
"""
LINES = {"Main": [[5.0, 52.0], [5.14, 52.0]], "Branch": [[5.06, 52.015], [5.08, 52.015]]}
TRACKS = {
    "type": "FeatureCollection",
    "features": [
        {
            "type": "Feature",
            "properties": {"ref": ref, "name": f"{ref} line"},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for ref, line in LINES.items()
    ],
}
PIXEL = """(place) => {
  const map = document.getElementById("map");
  const { x, y } = map.mapView.leaflet.latLngToContainerPoint(place);
  return [x + map.getBoundingClientRect().x, y + map.getBoundingClientRect().y];
}"""


class Planner:
    def __init__(self, page, centre):
        self.page, self.centre = page, centre
        self.panel = page.get_by_role("complementary", name="Details")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()

    def open_map(self, query=""):
        self.page.goto(f"{self.centre.url}/sectors/{query}")
        self.page.locator("#map[data-ready]").wait_for()

    def click(self, lat, lon):
        self.page.mouse.click(*self.page.evaluate(PIXEL, [lat, lon]))

    def fill(self, label, text):
        self.panel.get_by_label(label, exact=True).locator("visible=true").fill(text)

    def save(self):
        expect(self.page.locator("#map-state")).to_have_text("Unsaved changes")
        self.page.keyboard.press("Control+s")
        expect(self.page.locator("#map-state")).to_have_text("Saved")

    def upload(self, name, text):
        file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
        self.page.set_input_files("[type=file]", file)
        self.press("Preview")
        self.press("Confirm import")
        self.page.locator(".notice.success").first.wait_for()

    def stored(self, path):
        # Not `page.request`, which fails if the centre is just closing the idle connection.
        read = "(url) => fetch(url).then((answer) => answer.json())"
        rows = self.page.evaluate(read, f"/api/v1/{path}/")["results"]
        return {row["name"]: row for row in rows}

    def publish(self):
        self.page.get_by_label("Reason for all warnings").fill("Accepted for a trial.")
        self.press("Record for all")
        self.press("Publish")


def imports_the_railway(planner, page):
    planner.follow("Import cells")
    planner.upload("cells.csv", CELLS)
    planner.open_map()
    page.locator("summary", has_text="Import").click()
    planner.follow("Tracks")
    planner.upload("tracks.geojson", json.dumps(TRACKS))
    planner.open_map()


def draws_and_reshapes_a_sector(planner, page):
    planner.press("New sector")
    for corner in [(52.008, 4.998), (52.008, 5.142), (52.03, 5.1)]:
        planner.click(*corner)
    planner.press("Undo")
    for corner in [(51.99, 5.142), (51.99, 4.998), (52.008, 4.998)]:
        planner.click(*corner)
    planner.press("Add 3 suggested cells")
    page.keyboard.press("1")
    planner.fill("Name", "Main <b>")
    held = []
    page.route("**/suggested-cells/", lambda route: held.append(route), times=1)
    planner.save()

    def south():
        (ring,) = planner.stored("sectors")["Main <b>"]["geometry"]["coordinates"]
        assert len(ring) == 5
        return round(min(lat for _, lat in ring), 2)

    planner.press("Reshape")
    page.mouse.move(*page.evaluate(PIXEL, [51.99, 5.142]))
    page.mouse.down()
    # An answer that arrives between the press and the first move must not take the corner away.
    with page.expect_request_finished(lambda request: "suggested-cells" in request.url):
        wait_for(lambda: page.evaluate("true") and held)[0].continue_()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    page.mouse.move(*page.evaluate(PIXEL, [51.98, 5.142]), steps=3)
    page.mouse.up()
    planner.save()
    assert south() == 51.98
    page.keyboard.press("Control+z")
    planner.save()
    assert south() == 51.99
    planner.press("Close")


def buffers_a_track(planner, page):
    planner.press("Buffer")
    planner.click(52.015, 5.065)
    expect(planner.panel).to_contain_text("1 more cell may cover the track here: 1-2.")
    page.keyboard.press("c")
    for cell in [(52.0, 5.02), (52.005, 5.07), (52.0, 5.02)]:
        planner.click(*cell)
    page.keyboard.press("1")
    planner.fill("Name", "Branch")
    planner.press("Close")
    page.get_by_role("dialog").get_by_role("button", name="Save").click()
    expect(planner.panel.get_by_role("button", name="Branch")).to_contain_text("1 cell")
    assert planner.stored("sectors")["Branch"]["cells"] == ["1-2"]


def makes_an_area(planner, page):
    planner.press("New area")
    planner.fill("Number", "10001")
    planner.fill("Name", "Junction")
    for cell in [(52.0, 5.02), (52.005, 5.07)]:
        planner.click(*cell)
    planner.save()
    assert planner.stored("group-call-areas")["Junction"]["cells"] == ["1-1", "1-2"]


def meets_a_clash_and_publishes(planner, page):
    planner.follow("Check and publish")
    planner.press("Check")
    page.get_by_role("region", name="One identity twice in a cell").get_by_role("link").click()
    expect(planner.panel.locator(".notice")).to_contain_text("1-2")
    planner.follow("Check and publish")
    planner.press("Assign identities")
    planner.publish()
    expect(page.get_by_role("heading", name="In force: Plan 1")).to_be_visible()
    assert len({sector["identity"] for sector in planner.stored("sectors").values()}) == 2


def asks_who_would_stop(planner, page):
    planner.open_map("?plan=1")
    expect(page.get_by_role("button", name="Draw")).to_have_count(0)
    planner.press("Who would stop?")
    planner.click(52.0, 5.04)
    # The branch is 0.02 degrees long at 52 degrees north.
    expect(planner.panel.locator("dl > div", has_text="Spared")).to_contain_text("1.4 km")
    expect(planner.panel).to_contain_text("Cells that carry the call 2")


def keeps_both_edits_after_a_conflict(planner, page):
    planner.open_map()
    page.keyboard.press("/")
    page.keyboard.type("branch\n")
    planner.panel.get_by_role("radio", name="7").check()
    planner.centre.sql("UPDATE plan_sector SET name = 'Spur', version = 9 WHERE name = 'Branch'")
    planner.press("Save")
    planner.press("Save mine on top")
    expect(page.locator("#map-state")).to_have_text("Saved")
    assert planner.stored("sectors")["Spur"]["identity"] == 7


def edits_a_cell(planner, page):
    planner.open_map(f"?cells={planner.stored('cells')['East']['id']}")
    expect(planner.panel).to_contain_text("only estimated from its range")
    planner.fill("Range in metres", "2600")
    planner.save()
    assert planner.stored("cells")["East"]["range"] == 2600


def publishes_again_and_rolls_back(planner, page):
    planner.follow("Changes since plan 1")
    expect(planner.panel.get_by_role("button", name="1-2 Middle")).to_contain_text("7")
    planner.follow("Check and publish")
    planner.press("Check")
    planner.press("Publish")  # the reasons that were given still count
    expect(page.get_by_role("heading", name="In force: Plan 2")).to_be_visible()
    planner.press("Roll back")
    expect(page.get_by_role("heading", name="In force: Plan 1")).to_be_visible()


def splits_and_merges_a_sector(planner, page):
    planner.open_map(f"?sectors={planner.stored('sectors')['Main <b>']['id']}")
    planner.press("Split…")
    planner.click(51.995, 5.06)
    planner.click(52.003, 5.06)
    planner.press("Split here")
    expect(planner.panel.get_by_role("heading", name="Main <b> (2)")).to_be_visible()
    planner.press("Merge…")
    expect(planner.panel).to_contain_text("1 sector selected")
    planner.click(51.995, 5.13)
    planner.fill("Name of the merged sector", "Main")
    planner.press("Merge")
    expect(planner.panel).to_contain_text("Merged 2 sectors")
    assert planner.stored("sectors").keys() == {"Main", "Spur"}


def mends_a_short_warning_margin(planner, page):
    planner.press("Margin")
    expect(planner.panel).to_contain_text("The group call area")
    planner.open_map(f"?area={planner.stored('group-call-areas')['Junction']['id']}")
    planner.press("Suggest cells")
    planner.press("Add 1 suggested cell")
    planner.save()
    area = planner.stored("group-call-areas")["Junction"]
    assert (area["cells"], area["originating_cells"]) == (["1-1", "1-2", "1-3"], ["1-1", "1-2"])


def edits_and_deletes_tracks(planner, page):
    planner.open_map()
    planner.click(52.0, 5.04)
    expect(planner.panel.get_by_role("heading", name="Main", exact=True)).to_be_visible()
    planner.click(52.0, 5.04)  # the track lies beneath its sector
    planner.fill("Line speed in km/h", "80")
    planner.press("Reshape")
    page.mouse.move(*page.evaluate(PIXEL, [52.0, 5.14]))
    page.mouse.down()
    page.mouse.move(*page.evaluate(PIXEL, [52.0, 5.13]), steps=3)
    page.mouse.up()
    planner.save()
    main = planner.stored("tracks")["Main line"]
    assert main["speed"] == 80
    assert [round(lon, 2) for lon, _ in main["geometry"]["coordinates"]] == [5.0, 5.13]
    planner.press("Select more tracks")
    page.keyboard.down("Shift")
    page.mouse.move(*page.evaluate(PIXEL, [52.02, 5.05]))
    page.mouse.down()
    page.mouse.move(*page.evaluate(PIXEL, [52.0, 5.09]), steps=3)
    page.mouse.up()
    page.keyboard.up("Shift")
    planner.press("Delete 2 tracks")
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(planner.panel).to_contain_text("Deleted 2 tracks.")
    assert not planner.stored("tracks")


def test_a_planner_goes_from_an_empty_map_to_a_plan_and_rolls_back(page, start_centre):
    errors = []
    page.on("pageerror", lambda error: errors.append(error.stack))
    page.on("console", lambda line: line.type == "error" and errors.append(line.text))
    planner = Planner(page, start_centre())
    log_in(page, planner.centre, "planner")
    for step in [
        imports_the_railway,
        draws_and_reshapes_a_sector,
        buffers_a_track,
        makes_an_area,
        meets_a_clash_and_publishes,
        asks_who_would_stop,
        keeps_both_edits_after_a_conflict,
        edits_a_cell,
        publishes_again_and_rolls_back,
        splits_and_merges_a_sector,
        mends_a_short_warning_margin,
        edits_and_deletes_tracks,
    ]:
        step(planner, page)
    assert len(errors) == 1, errors
    assert "409" in errors[0]  # Chromium logs the conflict that was provoked
