"""A real web process with AC_BEHIND_PROXY=1. The test plays the proxy, from 127.0.0.2."""

import os
import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlencode

import pytest
from axes.models import AccessAttempt
from django.conf import settings

from tests.support import free_port, wait_for

PROXY, STRANGER = "127.0.0.2", "127.0.0.1"
PUBLIC = "https://centre.example"
MANAGE = [sys.executable, "-m", "acknowledgement_centre"]
BEHIND = {"AC_BEHIND_PROXY": "1", "AC_TRUSTED_PROXIES": PROXY, "AC_PUBLIC_URL": f"{PUBLIC}:443/"}
FORWARDED = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.9, 198.51.100.7"}


@pytest.fixture(scope="module")
def ask(django_db_setup):
    port = free_port()
    env = {**os.environ, **BEHIND, "AC_HTTP_ADDRESS": f"127.0.0.1:{port}"}

    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    def request(source, method, path, body=None, **headers):
        connection = HTTPConnection("127.0.0.1", port, timeout=60, source_address=(source, 0))
        connection.request(method, path, body, FORWARDED | headers)
        response = connection.getresponse()
        connection.close()
        return response

    with subprocess.Popen([*MANAGE, "serve_web"], env=env) as server:
        try:
            wait_for(listening, timeout=120)
            yield request
        finally:
            server.kill()


def test_check_deploy_is_clean():
    command = [*MANAGE, "check", "--deploy", "--fail-level", "DEBUG"]
    done = subprocess.run(command, env=os.environ | BEHIND, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_only_a_trusted_proxy_can_say_that_a_request_came_by_https(ask):
    page = ask(PROXY, "GET", "/login/")
    assert page.status == 200
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "; Secure" in page.headers["Set-Cookie"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    assert ask(STRANGER, "GET", "/login/").headers["Location"].startswith("https://")
    assert ask(STRANGER, "POST", "/api/v1/confirmations/").status == 308
    assert ask(STRANGER, "GET", "/healthz").status in (200, 503)


def test_a_login_needs_our_origin_and_is_throttled_by_the_real_address(ask, transactional_db):
    form = urlencode({"username": "a", "password": "b", "csrfmiddlewaretoken": "c" * 32})
    headers = {
        "Cookie": f"{settings.CSRF_COOKIE_NAME}={'c' * 32}",
        "Content-Type": "application/x-www-form-urlencoded",
    }
    assert ask(PROXY, "POST", "/login/", form, Origin="https://a.example", **headers).status == 403
    assert ask(PROXY, "POST", "/login/", form, Origin=PUBLIC, **headers).status == 200
    # The proxy appended the last address; the client may have made up the first.
    assert AccessAttempt.objects.get().ip_address == "198.51.100.7"


def test_a_socket_opens_only_from_our_pages_over_https(ask, transactional_db, client_as):
    headers = {
        "Cookie": f"{settings.SESSION_COOKIE_NAME}={client_as('dispatcher').session.session_key}",
        "Host": "localhost",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Key": "A" * 22 + "==",
        "Sec-WebSocket-Version": "13",
    }
    expected = {"http://localhost": 403, f"{PUBLIC}:8443": 403, "null": 403}
    expected |= {"https://localhost": 101, PUBLIC: 101}
    answers = {o: ask(PROXY, "GET", "/ws/board/", Origin=o, **headers).status for o in expected}
    assert answers == expected
