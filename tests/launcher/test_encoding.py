"""A database that is not UTF-8 is refused at the start, however the centre is started."""

import subprocess
from contextlib import suppress

import psycopg
import pytest
from django.conf import settings

from ac_core.processes.children import finish, spawn
from harness.centre import MANAGE, Centre
from tests.support import wait_for


@pytest.fixture
def server(postgres_server):
    with psycopg.connect(postgres_server.url, dbname="postgres", autocommit=True) as link:
        yield link
        link.execute("DROP DATABASE IF EXISTS ascii WITH (FORCE)")


def create(server):
    options = "ENCODING SQL_ASCII LOCALE_PROVIDER libc LOCALE 'C' TEMPLATE template0"
    server.execute(f"CREATE DATABASE ascii {options}")


@pytest.fixture
def node(tmp_path, postgres_server, redis_server):
    env = {"DATABASE_URL": postgres_server.url.replace("/ackcentre?", "/ascii?")}
    env |= {"REDIS_URL": f"{redis_server.url}?db=5", "AC_SECRET_KEY": settings.SECRET_KEY}
    return Centre(tmp_path, env=env | {"AC_SEAL_KEY_FILE": settings.AC_SEAL_KEY_FILE})


@pytest.mark.parametrize("command", ["up", "prepare_database", "serve_sip", "interpret"])
def test_the_refusal_says_what_to_do(server, node, command):
    create(server)
    done = subprocess.run(
        [*MANAGE, command], env=node.env, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 1
    assert "has the encoding SQL_ASCII" in done.stderr
    assert "createdb --encoding=UTF8" in done.stderr
    with psycopg.connect(node.env["DATABASE_URL"]) as link:
        assert not link.execute("SELECT FROM pg_tables WHERE schemaname = 'public'").fetchall()


def test_a_process_starts_without_its_database_and_judges_it_when_it_comes(server, node, tmp_path):
    def answers():
        with suppress(OSError):
            return node.request("/healthz")[0] == 503

    with (log := tmp_path / "log").open("w") as output:
        web = spawn([*MANAGE, "serve_web"], env=node.env, stderr=output)
    try:
        wait_for(answers)
        create(server)
        assert web.wait(120) == 1
    finally:
        finish(web, patience=0)
    assert "has the encoding SQL_ASCII" in log.read_text()
