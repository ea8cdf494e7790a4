"""The example's own text, with only its ports and files changed, before a real centre."""

import json
import re
import shutil
import signal
import socket
import ssl
import subprocess
import urllib.parse
import urllib.request
from contextlib import contextmanager

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from ac_core.processes.children import finish, spawn
from harness.centre import CHECKOUT, MANAGE
from tests.support import free_port, need, wait_for

CERTIFICATE = (
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=centre"
    " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out certificate.pem"
)


@contextmanager
def serving(command, port, **options):
    server = spawn(command, **options)

    def listening():
        assert server.poll() is None
        with socket.socket() as link:
            return link.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_for(listening)
        yield
    finally:
        server.send_signal(signal.SIGTERM)
        finish(server, patience=10)


@pytest.fixture
def web(centre):
    """The address of a second web process of the centre, which expects a proxy."""
    port = free_port()
    own = {"AC_HTTP_ADDRESS": f"127.0.0.1:{port}", "AC_BEHIND_PROXY": "1"}
    with serving([*MANAGE, "serve_web"], port, env=centre.env | own):
        yield own["AC_HTTP_ADDRESS"]


@pytest.fixture
def proxy(web, tmp_path):
    """Its host and port, and a TLS context that trusts it."""
    # Debian's place for it is not on an ordinary user's PATH.
    nginx, port = shutil.which("/usr/sbin/nginx") or need("nginx"), free_port()
    subprocess.run([need("openssl"), *CERTIFICATE.split()], cwd=tmp_path, check=True)
    site = (CHECKOUT / "deploy" / "nginx.conf").read_text()
    for example, ours in {
        "listen 80;": f"listen 127.0.0.1:{free_port()};",
        "listen 443 ": f"listen 127.0.0.1:{port} ",
        "127.0.0.1:8000": web,
        "/etc/ssl/ackcentre": str(tmp_path),
    }.items():
        assert example in site
        site = site.replace(example, ours)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}"
        f"http {{ access_log off; {folders}\n{site} }}"
    )
    with serving([nginx, "-e", "stderr", "-p", f"{tmp_path}/", "-c", "nginx.conf"], port):
        yield f"127.0.0.1:{port}", ssl.create_default_context(cafile=tmp_path / "certificate.pem")


def test_a_dispatcher_logs_in_and_watches_the_board_through_nginx(centre, proxy):
    host, tls = proxy
    origin, cookies = f"https://{host}", urllib.request.HTTPCookieProcessor()
    browser = urllib.request.build_opener(
        cookies, urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=tls)
    )
    browser.addheaders = [("Origin", origin)]  # accepted only if scheme and port are passed on
    page = browser.open(f"{origin}/login/").read().decode()
    form = {
        "username": "dispatcher",
        "password": centre.logins["dispatcher"],
        "csrfmiddlewaretoken": re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', page)[0],
    }
    landed = browser.open(f"{origin}/login/", urllib.parse.urlencode(form).encode()).url
    assert landed.startswith(origin)
    assert "/login/" not in landed
    assert {cookie.secure for cookie in cookies.cookiejar} == {True}

    def board(origin):
        cookie = "; ".join(f"{each.name}={each.value}" for each in cookies.cookiejar)
        return connect(
            f"wss://{host}/ws/board/?cursor=0",
            ssl=tls,
            origin=origin,
            additional_headers={"Cookie": cookie},
            proxy=None,
            open_timeout=60,
        )

    with board(origin) as link:
        assert "type" in json.loads(link.recv(60))
    with pytest.raises(InvalidStatus, match="403"), board("https://127.0.0.1"):
        pass
