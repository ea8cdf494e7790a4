"""A board that nobody touches: it keeps its login, or says loudly that it has stopped watching."""

import re

import pytest
from playwright.sync_api import expect

from harness.browser import log_in
from tests.calls.pages.radios import lately, radio, send
from tests.support import wait_for

LISTEN = """
window.tones = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) {
  tones.push(this.frequency.value);
  start.call(this, at);
};
"""
EMERGENCY, STOPPED = 880, 330  # a tone that each tune alone has
OWN_SESSION = "UPDATE django_session SET expire_date = now() + %s::interval WHERE session_key = %s"


def watch(page, centre, role):
    page.add_init_script(LISTEN)
    log_in(page, centre, role)
    expect(page.locator("#link-state")).to_have_text("Live")
    page.get_by_role("heading", name="Live board").click()
    expect(page.locator("#sound")).to_have_text("Sound on")
    page.evaluate("window.neverReloaded = true")


def hear(page, tone):
    wait_for(lambda: tone in page.evaluate("tones"))
    page.evaluate("tones = []")
    assert page.evaluate("window.neverReloaded")


def expect_stopped(page, why):
    expect(page.get_by_role("heading", name="This board is not watching")).to_be_visible()
    expect(page.locator("#not-watching")).to_contain_text(why)
    hear(page, STOPPED)


def expect_watching(page):
    expect(page.locator("#link-state")).to_have_text("Live")
    expect(page.locator("#not-watching")).to_be_hidden()
    assert page.evaluate("window.neverReloaded")


def log_in_again(page, centre, where, role):
    password = centre.logins[role]
    with page.expect_popup() as opened:
        page.locator(where).get_by_role("link", name="Log in again").click()
    tab = opened.value
    tab.fill("[name=username]", role)
    tab.fill("[name=password]", password)
    with tab.expect_event("close"):
        tab.evaluate("document.querySelector('form').requestSubmit()")


def session_key(page):
    return next(c["value"] for c in page.context.cookies() if c["name"].startswith("sessionid"))


def test_a_login_is_renewed_up_to_its_limit_and_then_the_board_says_so(page, start_centre):
    centre = start_centre(env={"AC_LOGIN_LIFE": "20s", "AC_WALL_LOGIN_LIMIT": "32s"})
    centre.token("gateway")
    watch(page, centre, "wall")
    expect(page.locator("#login-ending")).to_contain_text("login ends on", timeout=60_000)
    expect_stopped(page, "The login has ended")
    [(lasted,)] = centre.sql(
        "SELECT extract(epoch FROM expire_date - last_login) FROM django_session, accounts_user"
        " WHERE username = 'wall'"
    )
    assert lasted == pytest.approx(32, abs=4)

    send(centre, radio(7601, "71201299", at=lately()))
    log_in_again(page, centre, "#not-watching", "wall")
    expect(page.locator("tr", has_text="Area 71201")).to_be_visible()
    hear(page, EMERGENCY)
    expect_watching(page)


def test_a_desk_works_on_after_a_new_login_even_if_renewal_fails(page, centre):
    watch(page, centre, "dispatcher")
    page.route("**/renew-login/", lambda route: route.fulfill(status=503))
    centre.sql(OWN_SESSION, ["1 hour", session_key(page)])
    expect(page.locator("#login-ending")).to_contain_text("could not be renewed")
    send(centre, radio(7602, "71202299", at=lately()))
    row = page.locator("tr", has_text="Area 71202")
    row.get_by_role("button").click()
    expect(page.locator("#selected-head")).to_contain_text("Area 71202")
    page.get_by_label("Note", exact=True).fill("Begun before the handover")

    log_in_again(page, centre, "#login-ending", "admin")
    expect(page.locator("#login-changed")).to_contain_text("Now logged in as admin")
    expect(page.locator("#login-ending")).to_be_hidden()
    page.get_by_role("button", name="Add note").click()
    expect(page.locator("#said")).to_contain_text("Begun before the handover")

    centre.sql(OWN_SESSION, ["0", session_key(page)])
    expect(page.locator("#stale-banner")).to_contain_text("The login has ended")
    page.keyboard.press("a")
    expect(page.locator("#request-banner")).to_contain_text("That was not done")
    assert page.evaluate("window.neverReloaded")


def test_a_board_says_why_it_has_stopped_and_resumes_by_itself(page, centre):
    silent = []

    def carry(socket):
        if not silent:
            server = socket.connect_to_server()
            server.on_message(lambda text: silent or socket.send(text))

    page.route_web_socket(re.compile("/ws/board/"), carry)
    watch(page, centre, "wall")
    try:
        centre.sql("UPDATE accounts_user SET role = 'planner' WHERE username = 'wall'")
        expect_stopped(page, "may no longer watch")
    finally:
        centre.sql("UPDATE accounts_user SET role = 'wall' WHERE username = 'wall'")
    expect_watching(page)

    page.evaluate("tones = []")
    silent.append(True)
    expect_stopped(page, "The link to the centre is lost")
    page.get_by_role("button", name="Hide for 5 minutes").click()
    expect(page.locator("#not-watching")).to_be_hidden()
    page.route("**/desk/logged-in/", lambda route: route.fulfill(status=503))
    expect(page.locator("#stale-banner")).to_contain_text("answers with an error")
    silent.clear()
    expect_watching(page)


def test_a_board_says_when_the_browser_blocks_its_sound(page, centre):
    # Playwright's own calls count as a user's gesture, so the page is left alone while it loads.
    name, _, key = next(
        c for c in centre.session_cookie("wall").split("; ") if c.startswith("sessionid")
    ).partition("=")
    page.context.add_cookies([{"name": name, "value": key, "url": centre.url}])
    page.goto(centre.url)
    expect(page.get_by_text("an emergency call would be silent")).to_be_visible()
    page.mouse.click(700, 20)
    expect(page.locator("#sound-blocked")).to_be_hidden()
