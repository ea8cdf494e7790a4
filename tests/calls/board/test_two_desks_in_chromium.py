from playwright.sync_api import expect

from harness.browser import log_in
from tests.calls.pages.radios import lately, radio, send
from tests.support import wait_for

# Headless Chromium has no desktop, so what it would show there is written down.
LISTEN = """
window.told = [];
window.tones = 0;
window.Notification = class {
  static permission = "granted";
  constructor(title, { body }) { told.push(`${title}: ${body}`); }
};
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) { tones++; start.call(this, at); };
"""


def told(desk, about):
    return [text for text in desk.evaluate("told") if about in text]


def test_two_desks_share_a_call_from_its_start_to_the_shift_log(page, centre):
    north, everywhere, problems = page, page.context.browser.new_context().new_page(), []
    for name, number in (("Walk north", "71101"), ("Walk south", "71102")):
        area = {"name": name, "areas": [number]}
        assert centre.request("/api/v1/control-areas/", area, role="admin")[0] == 201
    for desk, role in ((north, "admin"), (everywhere, "dispatcher")):
        desk.add_init_script(LISTEN)
        desk.on("pageerror", lambda error: problems.append(error))
        log_in(desk, centre, role)
    north.get_by_role("button", name="Choose control areas").click()
    north.get_by_label("Walk north").check()
    north.get_by_role("button", name="Save").click()
    expect(north.get_by_role("link", name="My desk: Walk north")).to_be_visible()
    for desk in (north, everywhere):
        expect(desk.locator("#link-state")).to_have_text("Live")
    north.get_by_role("heading", name="Live board").click()
    expect(north.locator("#sound")).to_have_text("Sound on")

    at, start = lately(), {"event": "start", "gc_ref": "71101299"}
    send(centre, radio(7501, "71102299", at=at))
    centre.request("/api/v1/call-events/", start | {"at": at.isoformat()}, role="admin")
    row, other = (desk.locator("tr", has_text="Area 71101") for desk in (north, everywhere))
    ticking = row.locator(".ticking")
    expect(ticking).to_contain_text(" s")
    expect(ticking).not_to_have_text(ticking.inner_text())
    expect(everywhere.locator("tr", has_text="Area 71102")).to_be_visible()
    expect(north.locator("tr", has_text="Area 71102")).to_have_count(0)
    assert north.evaluate("tones") > 0

    for desk, shown in ((north, row), (everywhere, other)):
        shown.get_by_role("button").press("Enter")
        expect(desk.locator("#selected-head")).to_contain_text("Area 71101")
    everywhere.get_by_label("Note", exact=True).fill("Half a thought")
    north.keyboard.press("a")
    expect(other).to_contain_text("Acknowledged")
    north.keyboard.press("n")
    north.keyboard.type("Line blocked at the junction\n")
    expect(everywhere.locator("#said")).to_contain_text("Line blocked at the junction")
    expect(everywhere.get_by_label("Note", exact=True)).to_have_value("Half a thought")
    expect(north.get_by_label("Note", exact=True)).to_have_value("")

    centre.request("/api/v1/call-events/", start | {"event": "end"}, role="admin")
    send(centre, radio(7502, "71101299", at=at, lasted=15, cause=0x10))
    alarm = everywhere.locator("#alarms p", has_text="Area 71101")
    expect(alarm).to_contain_text("left the call")
    wait_for(lambda: told(north, "left the call"))
    assert len(told(north, "Train emergency: Area 71101")) == 1
    assert told(north, "71102") == []
    north.reload()
    expect(north.locator("#link-state")).to_have_text("Live")
    alarm.get_by_role("button").click()
    expect(north.locator("#alarms p", has_text="Area 71101")).to_have_count(0)
    assert told(north, "71101") == []

    north.get_by_role("link", name="All desks").click()
    expect(north.locator("tr", has_text="Area 71102")).to_be_visible()
    north.get_by_role("link", name="Shift log").click()
    expect(north.locator("tr", has_text="Line blocked at the junction")).to_contain_text("admin")
    assert problems == []
    centre.sql("DELETE FROM calls_desk_control_areas")  # other tests log in as the same admin
