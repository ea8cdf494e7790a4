from playwright.sync_api import expect

from harness.browser import log_in


def test_a_status_page_that_cannot_refresh_stops_saying_that_all_is_well(centre, page):
    log_in(page, centre, "planner")
    page.goto(f"{centre.url}/status/")
    page.route("**/status/", lambda route: route.fulfill(status=503))
    expect(page.get_by_text("What this page shows is out of date.")).to_be_visible(timeout=60_000)
    expect(page.get_by_text("Nothing needs attention")).to_be_hidden()
    expect(page.locator("#status[data-stale]")).to_have_count(1)
    page.unroute("**/status/")
    expect(page.locator("#status:not([data-stale])")).to_have_count(1, timeout=60_000)
