"""The pages in a real browser, against a whole running centre."""

import signal
from contextlib import contextmanager, suppress

import psutil
import pytest
from playwright.sync_api import expect
from redis import Redis, RedisError
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from harness.browser import log_in
from tests.calls.pages.radios import lately, radio, send
from tests.support import wait_for


@pytest.fixture
def board(page, centre):
    """An open, live board. A test fails if the page reloads instead of following its socket."""
    log_in(page, centre, "dispatcher")
    expect(page.locator("#link-state")).to_have_text("Live")
    page.evaluate("window.neverReloaded = true")
    return page


def expect_count(board, area, count):
    expect(board.locator("tr", has_text=f"Area {area}").locator(".count")).to_have_text(str(count))
    assert board.evaluate("window.neverReloaded")


@contextmanager
def frozen(centre, name):
    centre.kill(name, signal.SIGSTOP)
    try:
        yield
    finally:
        centre.kill(name, signal.SIGCONT)


def board_listeners(centre):
    try:
        with Redis.from_url(centre.variables["REDIS_URL"]) as redis:
            return redis.pubsub_numsub("asgi__group__board")[0][1]
    except RedisError:
        return 0


def test_a_call_appears_counts_up_and_opens_without_a_reload(board, centre):
    problems, at = [], lately()
    board.on("console", lambda line: line.type == "error" and problems.append(line.text))
    board.on("pageerror", lambda error: problems.append(error))
    board.reload()
    board.evaluate("window.neverReloaded = true")
    send(centre, radio(7101, "71001299", at=at))
    expect_count(board, 71001, 1)
    send(centre, radio(7102, "71001299", at=at, initiator=True, fnr="20071001"))
    expect_count(board, 71001, 2)

    board.locator("tr", has_text="Area 71001").get_by_role("link").click()
    board.wait_for_load_state()  # without its scripts, the next link leads to a page of its own
    board.locator("summary.lane", has_text="20071001").click()
    board.get_by_role("link", name="Show raw bytes").click()
    raw = board.get_by_text("00 03 0D 2C 01 00")
    expect(raw).to_be_visible()
    send(centre, radio(7103, "71001299", at=at, lasted=15, cause=0x10))
    expect(board.locator("summary.lane", has_text="7103")).to_contain_text("Left early")
    expect(raw).to_be_visible()
    assert problems == []


def test_open_pages_follow_a_merge(board, centre):
    at = lately()
    send(centre, radio(7401, "71004299", at=at, start=-100), radio(7402, "71004299", at=at))
    rows = board.locator("tr", has_text="Area 71004")
    expect(rows).to_have_count(2)
    newer, older = (rows.nth(n).get_by_role("link").get_attribute("href") for n in (0, 1))
    call = board.context.new_page()
    call.goto(centre.url + newer)
    send(centre, radio(7403, "71004299", at=at, start=-100, lasted=130, initiator=True))
    expect(rows).to_have_count(1)
    expect(call).to_have_url(centre.url + older)
    expect(call.locator("summary.lane")).to_have_count(3)


def test_the_board_works_without_redis_and_is_woken_again_after_its_restart(board, centre):
    at = lately()
    wait_for(lambda: board_listeners(centre))
    with frozen(centre, "redis"):
        send(centre, radio(7201, "71002299", at=at))
        expect_count(board, 71002, 1)
    centre.kill("redis")
    send(centre, radio(7202, "71002299", at=at))
    expect_count(board, 71002, 2)
    assert wait_for(lambda: board_listeners(centre)) == 1


def test_the_board_catches_up_on_what_happened_while_the_web_process_was_away(board, centre):
    with frozen(centre, "interpreter"):
        send(centre, radio(7301, "71003599", at=lately()))
        centre.kill("web", signal.SIGSTOP)
    try:
        wait_for(lambda: centre.sql("SELECT 1 FROM calls_call WHERE gc_ref = '71003599'"))
        expect(board.get_by_role("alert")).to_contain_text("The link to the centre is lost")
    finally:
        centre.kill("web")
    expect_count(board, 71003, 1)
    expect(board.locator("#stale-banner")).to_be_hidden()


def test_a_banner_says_that_the_interpreter_has_stopped(board, centre):
    with frozen(centre, "interpreter"):
        expect(board.get_by_role("alert")).to_contain_text("The interpreter is not running")
    expect(board.locator("#stale-banner")).to_be_hidden()


def test_a_banner_says_that_the_database_is_away(board, centre):
    with frozen(centre, "postgres"):  # no new connection is accepted, and the old ones end
        for backend in psutil.Process(centre.pid("postgres")).children():
            with suppress(psutil.NoSuchProcess):
                if "[local]" in " ".join(backend.cmdline()):
                    backend.terminate()
        expect(board.get_by_role("alert")).to_contain_text("cannot reach its database")
    expect(board.locator("#stale-banner")).to_be_hidden()


def test_the_socket_admits_only_roles_that_watch(page, centre):
    def open_socket():
        cookies = "; ".join(f"{c['name']}={c['value']}" for c in page.context.cookies())
        address = centre.url.replace("http", "ws") + "/ws/board/?cursor=nonsense"
        return connect(address, additional_headers={"Cookie": cookies}, proxy=None)

    with pytest.raises(InvalidStatus, match="403"):
        open_socket()
    log_in(page, centre, "planner")
    with pytest.raises(InvalidStatus, match="403"):
        open_socket()
    log_in(page, centre, "dispatcher")
    with open_socket() as socket:
        assert '"reset": true' in socket.recv(30)
