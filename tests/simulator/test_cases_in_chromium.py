"""The demo as a newcomer meets it."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from acknowledgement_centre.accounts import navigation
from harness.browser import log_in
from tests.support import wait_for

STAGED = """
    SELECT DISTINCT c.gc_ref, c.id FROM calls_call c
    JOIN calls_callevent e ON e.call_id = c.id JOIN calls_assessment a ON a.call_id = c.id
    JOIN confirmations_message m ON m.id = e.message_id WHERE m.peer = 'Simulated case'
"""


@pytest.fixture(scope="module")
def demo(new_centre):
    centre = new_centre(demo=True)
    try:
        centre.start()
        wait_for(lambda: len(centre.sql(STAGED)) == 6)
        yield centre
    finally:
        centre.stop()


def test_each_case_names_its_train_and_the_reason_one_click_from_the_board(demo, page):
    calls = dict(demo.sql(STAGED))

    def open_from_board(gc_ref, says):
        page.goto(demo.url)
        row = page.locator(f"#call-{calls[gc_ref]}")
        expect(row).to_contain_text(says)
        row.get_by_role("link").first.click()

    def shows(train, *words):
        line = page.locator("summary", has_text=f"Train {train}").first
        expect(line).to_be_visible()
        for each in words:
            expect(line).to_contain_text(each, use_inner_text=True)

    log_in(page, demo, "dispatcher")
    open_from_board("10201569", "Trackside maintenance emergency")
    expect(page.locator("#call")).to_contain_text("No train has confirmed this call")
    for train in (8101, 8102):
        shows(train, "the call was to group 569")
    open_from_board("10102299", "No confirmation: Train 8203")
    expect(page.locator("#tally")).to_contain_text("2 warned, 1 no confirmation")
    shows(8203, "No confirmation", "It was in the area")
    open_from_board("10301299", "near the edge")
    shows(8303, "Just outside the area", "It entered the area")
    open_from_board("10104299", "4 confirmations")
    shows(8403, "Left early", "after 12 s")
    open_from_board("10101299", "3 warned")
    shows(8503, "5 h 30")
    open_from_board("91001299", "3 warned")
    [(neighbour,)] = demo.sql("SELECT name FROM numbering_network WHERE mcc_mnc = '262-10'")
    shows(8603, neighbour)

    live = "SELECT 1 FROM calls_callevent e JOIN confirmations_message m ON m.id = e.message_id"
    wait_for(lambda: demo.sql(f"{live} WHERE m.peer LIKE '%Simulated gateway%'"))


def test_the_main_pages_have_no_serious_accessibility_violation(demo, page):
    axe, faults = Axe(), []

    def check(path):
        if not page.goto(demo.url + path).ok:
            faults.append(f"{path} failed: {demo.output[-1500:]}")
        faults.extend(
            f"{path}: {violation['id']} at {[node['target'] for node in violation['nodes'][:3]]}"
            for violation in axe.run(page).response["violations"]
            if violation["impact"] in ("serious", "critical")
        )

    check("/login/")
    log_in(page, demo, "admin")
    main = [e.url for e in navigation.ENTRIES if e.section != "Numbering" or e.icon == "area"]
    call = f"/calls/{dict(demo.sql(STAGED))['10102299']}/"
    for path in [call, *main]:
        check(path)
    page.emulate_media(color_scheme="dark")
    for path in ("/", call):
        check(path)
    assert not faults, "\n".join(faults)
