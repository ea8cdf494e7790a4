from playwright.sync_api import expect

from tests.calls.reconstruction.stage import incident


def test_the_replay_follows_the_keyboard(live_server, transactional_db, stage, client_as, page):
    cast = incident(stage)
    call = stage.reconstruct()[0].call
    cookies = client_as("analyst").cookies.values()
    page.context.add_cookies(
        [{"name": c.key, "value": c.value, "url": live_server.url} for c in cookies]
    )
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    # This server has no socket, so the page keeps asking whether it is logged out. One such
    # request could still hold its locks when the tables are emptied.
    page.route(f"{live_server.url}/calls/", lambda route: route.fulfill())
    page.goto(f"{live_server.url}/calls/{call.id}/")
    key, slider = page.locator(".replay-key"), page.get_by_label("Time in the replay")
    expect(key).to_contain_text("1 no confirmation")
    slider.press("Home")
    expect(key).to_have_text("○12 not in the call")
    for _ in range(65):
        page.keyboard.press("ArrowRight")
    expect(page.locator("#replay-clock")).to_contain_text("45 s into the call")
    expect(key).to_contain_text("3 left early")
    assert "2 should have joined" in slider.get_attribute("aria-valuetext")
    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator("#replay-clock")).to_contain_text("after the call")
    page.locator(f"#train-summary-{cast['silent']}").press("Enter")
    expect(page.locator(f"#train-{cast['silent']} .evidence")).to_contain_text("inside the area")
    assert not faults
