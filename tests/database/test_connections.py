import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import psutil
import psycopg
import pytest

from ac_core.db.backend import connections, lookout, standby
from tests.database.servers import Server, own_postgres
from tests.support import wait_for

WRITE = "INSERT INTO notes VALUES (1)"


@pytest.fixture
def quickly(monkeypatch):
    monkeypatch.setattr(connections, "LOOK_AFTER", 0.6)


@pytest.fixture(scope="module")
def _url(run_folder):
    with own_postgres(run_folder) as url:
        yield url


@pytest.fixture
def server(_url):
    server = Server(_url)
    server.sql("DROP TABLE IF EXISTS notes; CREATE TABLE notes (n int)")
    with server.cleanup:
        yield server
    server.set("default_transaction_read_only", "off")
    server.set("synchronous_standby_names", "")
    wait_for(lambda: not standby.missing.is_set())
    server.connect().close()  # or the next test would find the database given up


def test_without_its_standby_a_commit_fails_and_reading_goes_on(server, quickly):
    first, second = server.connect(), server.connect()
    pid = first.info.backend_pid
    server.lose_standby()
    with pytest.raises(psycopg.OperationalError, match="may have been kept"):
        first.execute(WRITE)
    wait_for(lambda: pid not in server.awaiting_standby())

    before = server.sql("SELECT count(*) FROM notes")
    second.follow_standby()
    with pytest.raises(psycopg.OperationalError, match="waiting for a synchronous standby"):
        second.execute(WRITE)
    assert second.execute("SELECT count(*) FROM notes").fetchall() == before

    server.set("synchronous_standby_names", "")
    wait_for(lambda: not standby.missing.is_set())
    second.follow_standby()
    assert second.execute(WRITE).rowcount == 1


def test_a_commit_whose_wait_was_cancelled_is_not_reported_as_done(server, monkeypatch):
    monkeypatch.setattr(connections, "LOOK_AFTER", 600)
    link = server.connect()
    server.lose_standby()
    with ThreadPoolExecutor() as threads:
        commit = threads.submit(link.execute, WRITE)
        server.sql("SELECT pg_cancel_backend(%s)", wait_for(server.awaiting_standby)[0])
        with pytest.raises(psycopg.OperationalError, match="may have been kept"):
            commit.result()


def test_a_commit_of_the_web_process_is_given_up_although_a_standby_catches_up(
    server, quickly, monkeypatch
):
    look, places = lookout.Lookout.look, count()
    monkeypatch.setattr(
        lookout.Lookout, "look", lambda self: replace(look(self), replicated_to=next(places))
    )
    link = server.connect()
    link.autocommit, link.commit_limit = False, 2
    server.lose_standby()
    link.execute(WRITE)
    with pytest.raises(psycopg.OperationalError, match="may have been kept"):
        link.commit()
    assert not standby.missing.is_set()


def test_a_long_statement_is_left_to_finish(server, quickly, monkeypatch):
    monkeypatch.setattr(connections, "GIVE_UP_AFTER", 2.5)
    assert server.connect().execute("SELECT 1 FROM pg_sleep(4)").fetchall() == [(1,)]


def test_a_frozen_server_is_given_up_although_its_machine_answers(server, quickly, monkeypatch):
    monkeypatch.setattr(connections, "GIVE_UP_AFTER", 1)
    link = server.connect()
    frozen = [link.info.backend_pid, psutil.Process(link.info.backend_pid).ppid()]
    try:
        for pid in frozen:
            os.kill(pid, signal.SIGSTOP)
        with pytest.raises(psycopg.OperationalError, match="not answering"):
            link.execute("SELECT 1")
    finally:
        for pid in frozen:
            os.kill(pid, signal.SIGCONT)
    assert server.connect().execute("SELECT 1").fetchall() == [(1,)]


def test_only_one_thread_waits_for_a_server_that_has_not_answered(server):
    with socket.create_server(("127.0.0.1", 0)) as mute, ThreadPoolExecutor(6) as threads:
        address = {"host": "127.0.0.1", "port": mute.getsockname()[1], "connect_timeout": 3}
        with pytest.raises(psycopg.errors.ConnectionTimeout):
            connections.connect(**address)
        tries = [threads.submit(connections.connect, **address) for _ in range(6)]
        said = sorted(str(each.exception())[:18] for each in tries)
    assert said == ["The database is no"] * 5 + ["connection timeout"]


def test_a_primary_that_only_reads_is_used_when_no_other_writes(server):
    server.set("default_transaction_read_only", "on")
    link = server.connect(target_session_attrs="read-write")
    assert link.execute("SELECT count(*) FROM notes").fetchall() == [(0,)]
    with pytest.raises(psycopg.OperationalError, match="read-only"):
        link.execute(WRITE)


def test_the_server_is_told_to_give_up_on_us_unless_the_url_says_otherwise(server):
    told = "SELECT name, source FROM pg_settings WHERE name LIKE 'tcp_%'"
    sources = dict(server.connect(options="-c tcp_keepalives_idle=60").execute(told))
    assert sources.pop("tcp_keepalives_idle") == "client"
    assert list(sources.values()) == ["session"] * 3
