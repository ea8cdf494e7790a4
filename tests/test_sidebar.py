from playwright.sync_api import expect

from harness.browser import log_in


def test_log_out_stays_in_view_in_a_low_window(page, centre):
    page.set_viewport_size({"width": 1280, "height": 500})
    log_in(page, centre, "admin")
    expect(page.get_by_role("button", name="Log out")).to_be_in_viewport(ratio=1)
    page.get_by_role("link", name="Change password").click()
    page.wait_for_url(lambda url: "password" in url)
