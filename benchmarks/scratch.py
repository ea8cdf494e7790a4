"""Throwaway servers for a benchmark that works on the database itself, through Django.

Each sets Django up in this process, so use one at most, and import models only inside it.
"""

import json
import os
import re
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, OpenerDirector, ProxyHandler, Request, build_opener

import django
from django.core.management import call_command

from ac_core.processes.children import Child, finish, spawn
from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from acknowledgement_centre.launcher.embedded.valkey import Valkey
from acknowledgement_centre.launcher.ports import LISTENERS

_MANAGE = (sys.executable, str(Path(__file__).parents[1] / "manage.py"))
_OURS = ("AC_", "DATABASE_URL", "REDIS_URL", "DJANGO_")


@contextmanager
def scratch_database() -> Iterator[None]:
    """An empty, migrated database, with none of the centre's processes at work on it."""
    with scratch_folder() as scratch, ExitStack() as running:
        data = scratch / "data"
        _use_only(data)
        postgres, valkey = Postgres(data / "postgres", scratch), Valkey(data / "redis.log", scratch)
        postgres.initialise()
        for server in (postgres, valkey):
            running.enter_context(_running(server.start(), server.ready, server.log))
        _set_up_django({"DATABASE_URL": postgres.url, "REDIS_URL": valkey.url})
        call_command("migrate", skip_checks=True, verbosity=0)
        yield


@contextmanager
def scratch_centre() -> Iterator[str]:
    """A whole centre, started by `up`. Gives the address of its pages."""
    with scratch_folder() as scratch:
        data, log = scratch / "data", scratch / "up.log"
        _use_only(data)
        os.environ.update(_free_addresses())
        with log.open("wb") as output:
            child = spawn(
                [*_MANAGE, "up"], when_orphaned=signal.SIGTERM, stdout=output, stderr=output
            )
        with _running(child, lambda: "Ready." in log.read_text(), log):
            _set_up_django(json.loads((data / "instance.json").read_text()))
            yield f"http://{os.environ['AC_HTTP_ADDRESS']}"


def new_password(role: str) -> str:
    """Of a new login in the scratch centre, which is named after its role."""
    command = [*_MANAGE, "user", role, "--role", role]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()[-1]


def log_in(url: str, name: str, password: str) -> OpenerDirector:
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    login = f"{url}/login/"
    token = re.findall(r'csrfmiddlewaretoken" value="(\w+)', browser.open(login).read().decode())[0]
    form = {"username": name, "password": password, "csrfmiddlewaretoken": token}
    browser.open(login, urlencode(form).encode()).read()
    return browser


def post(url: str, body: object, token: str) -> None:
    headers = {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}
    build_opener(ProxyHandler({})).open(Request(url, json.dumps(body).encode(), headers)).read()


def _use_only(data: Path) -> None:
    """Drops the settings of any real centre, so that nothing is ever staged in one."""
    for name in [name for name in os.environ if name.startswith(_OURS)]:
        del os.environ[name]
    data.mkdir(mode=0o700)
    os.environ.update(AC_DATA_DIR=str(data), AC_TIME_ZONE="UTC")


def _free_addresses() -> dict[str, str]:
    addresses = {}
    with ExitStack() as held:
        for name in {name for name, _ in LISTENERS}:
            probe = held.enter_context(socket.create_server(("127.0.0.1", 0)))
            addresses[name] = f"127.0.0.1:{probe.getsockname()[1]}"
    return addresses


def _set_up_django(variables: dict[str, str]) -> None:
    os.environ.update({"AC_SECRET_KEY": secrets.token_urlsafe(50)} | variables)
    os.environ["DJANGO_SETTINGS_MODULE"] = "acknowledgement_centre.settings"
    django.setup()


@contextmanager
def _running(child: Child, ready: Callable[[], bool], log: Path) -> Iterator[None]:
    try:
        deadline = time.monotonic() + 240
        while not ready():
            if child.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"A server did not start. Its log says:\n{log.read_text()}")
            time.sleep(0.1)
        yield
    finally:
        child.send_signal(signal.SIGINT)
        finish(child, patience=60)
