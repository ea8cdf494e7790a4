from playwright.sync_api import expect

from harness.browser import log_in


def test_a_planner_corrects_a_number_and_names_its_function_code(page, centre):
    def look_up(number):
        page.get_by_role("link", name="Look up a number").click()
        page.get_by_role("searchbox", name="Number").fill(number)
        page.get_by_role("button", name="Explain").click()

    log_in(page, centre, "planner")
    look_up("031 2 555 87")
    expect(page.locator("#fault")).to_contain_text("2 digits are missing")
    look_up("2-00555-87")
    expect(page.get_by_role("heading", name="Train 555, function 87")).to_be_visible()

    page.get_by_role("main").get_by_role("link", name="Codes").click()
    page.get_by_role("link", name="Name a national code").click()
    page.fill("[name=code]", "01")
    page.fill("[name=name]", "bicycle attendant")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".errors")).to_contain_text("Choose from 80–99")
    page.fill("[name=code]", "87")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("tr", has_text="Bicycle attendant")).to_be_visible()

    look_up("2-00555-87")
    expect(page.get_by_role("heading", name="Train 555, bicycle attendant")).to_be_visible()
