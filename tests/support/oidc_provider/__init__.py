"""npm's oidc-provider, a real OpenID provider, on loopback."""

import json
import re
import subprocess
from contextlib import contextmanager
from http.cookiejar import CookieJar
from pathlib import Path
from unittest import SkipTest
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlencode, urljoin

from ac_core.processes.children import finish, spawn
from harness.programs import need

FOLDER = Path(__file__).parent
CALLBACK = "http://testserver/sso/callback/"


@contextmanager
def running(client, people, tls=None, **configuration):
    """Yields the issuer. `tls` is a file with the server's key and certificate."""
    node = need("node")
    if not (FOLDER / "node_modules" / "oidc-provider").exists():
        raise SkipTest(f"needs oidc-provider: run `npm ci` in {FOLDER}")
    setup = {"client": client | {"redirect_uris": [CALLBACK]}, "people": people}
    setup |= {"tls": tls and str(tls), "configuration": configuration}
    child = spawn([node, FOLDER / "provider.mjs", json.dumps(setup)], stdout=subprocess.PIPE)
    with child.stdout:
        try:
            yield next(
                line for line in map(bytes.decode, child.stdout) if line[:4] == "http"
            ).strip()
        finally:
            finish(child, patience=0)


class _StopAtTheCentre(request.HTTPRedirectHandler):
    def redirect_request(self, *arguments):
        return None if arguments[-1].startswith(CALLBACK) else super().redirect_request(*arguments)


def visit(url, person, context=None):
    """Logs in and consents as `person`, or cancels if None. Returns where the browser is sent."""
    browser = request.build_opener(
        request.ProxyHandler({}),
        request.HTTPSHandler(context=context),
        request.HTTPCookieProcessor(CookieJar()),
        _StopAtTheCentre,
    )
    form = None
    try:
        for _ in range(3):
            with browser.open(url, form, timeout=30) as answer:
                page = answer.read().decode()
            if person is None:
                url = urljoin(url, re.search(r'href="([^"]+/abort)"', page)[1])
                continue
            url = urljoin(url, re.search(r'action="([^"]+)"', page)[1])
            prompt = re.search(r'name="prompt" value="(\w+)"', page)[1]
            form = urlencode({"prompt": prompt, "login": person, "password": "any"}).encode()
    except HTTPError as stopped:
        with stopped:
            assert stopped.headers["Location"], stopped.read()
            return stopped.headers["Location"]
    raise AssertionError(page)
