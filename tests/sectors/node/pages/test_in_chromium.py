from playwright.sync_api import expect

from harness.browser import log_in

MSISDN, NUMBER = "8606060601", "03126060601"
# Timers stop too, so that the press is never too long to be waited for.
HOLD_THE_NEXT_READING = """() => new Promise((asked) => {
  window.fetch = () => new Promise((answer) => {
    Object.assign(window, { answer, setTimeout() {} });
    asked();
  });
})"""


def click_while_the_list_changes(page, link):
    link.wait_for()
    page.evaluate(HOLD_THE_NEXT_READING)
    link.hover()
    page.mouse.down()
    page.evaluate("answer({ ok: true, text: async () => '<p id=trains>Changed</p>' })")
    page.mouse.up()


def test_a_train_appears_is_looked_into_and_is_deregistered(page, centre):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    log_in(page, centre, "admin")
    page.locator("summary.section", has_text="Sectors").click()
    page.get_by_role("link", name="Trains", exact=True).click()
    page.get_by_label("Train or radio").fill("60606")
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_role("heading", name="No train matches")).to_be_visible()

    text = f"**214*{NUMBER}***EREC0001,2BA3,,,,,,,#"
    status, answer = centre.request(
        "/api/v1/ussd/", {"msisdn": MSISDN, "text": text}, role="gateway"
    )
    assert status == 200, answer
    click_while_the_list_changes(page, page.get_by_role("link", name="Train 60606"))
    expect(page.locator("#history")).to_contain_text(text)
    page.get_by_role("link", name="Confirmations").click()
    expect(page.get_by_role("heading", name="No confirmations")).to_be_visible()

    page.get_by_role("link", name="Registrations").click()
    page.get_by_role("link", name="Deregister").click()
    page.get_by_label("Reason").fill("Radio replaced")
    page.get_by_role("button", name="Deregister").click()
    expect(page.locator("#history")).to_contain_text("Removed by admin: Radio replaced")
    assert errors == []
