from datetime import UTC, datetime

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from harness.browser import log_in
from tests.calls.pages.radios import radio, send
from tests.support import wait_for


def serious(page):
    page.wait_for_load_state()
    violations = Axe().run(page).response["violations"]
    return [v["id"] for v in violations if v["impact"] in ("serious", "critical")]


def test_an_analyst_goes_from_a_train_number_to_a_report(centre, page):
    at = datetime(2024, 5, 6, 12, tzinfo=UTC)
    send(
        centre,
        radio(3177001, "77401299", at=at, fnr="03127740101", initiator=True),
        radio(3177002, "77401299", at=at, fnr="03127740201"),
        radio(3177003, "77401299", at=at, fnr="03127740301", start=900, initiator=True),
    )
    count = "SELECT count(*) FROM calls_confirmation WHERE gc_ref = '77401299'"
    wait_for(lambda: centre.sql(count) == [(3,)])
    [(second,)] = centre.sql("SELECT id FROM calls_confirmation WHERE msisdn = '3177002'")
    log_in(page, centre, "analyst")
    page.get_by_role("link", name="Search", exact=True).click()
    page.get_by_label("Train", exact=True).fill("77402")
    page.get_by_role("button", name="Search").click()
    expect(page).to_have_url(f"{centre.url}/analysis/search/?train=77402")
    assert serious(page) == []
    page.get_by_role("link", name="77402").click()
    page.get_by_role("link", name="Add to an incident").click()
    page.get_by_label("Title of the new file").fill("Obstacle near <Łódź>")
    page.get_by_role("button", name="Add the call").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Obstacle near <Łódź>")
    file = page.url

    page.goto(f"{centre.url}/analysis/confirmations/{second}/move/")
    page.get_by_role("radio", name="77403").check()
    page.get_by_label("Reason").fill("The recorder shows the later call.")
    page.get_by_role("button", name="Move the confirmation").click()
    expect(page.get_by_text("The confirmation is moved.")).to_be_visible()

    page.goto(file)
    expect(page.get_by_text("The recorder shows the later call.")).to_be_visible()
    page.get_by_label("New note").fill("Driver interviewed.")
    page.get_by_role("button", name="Add the note").click()
    expect(page.get_by_role("listitem").get_by_text("Driver interviewed.")).to_be_visible()
    assert serious(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF report").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
