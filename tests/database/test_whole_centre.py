"""One centre, which reaches its database through PgBouncer in session mode."""

import asyncio
import os
import signal
import socket
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
import redis

from ac_core.processes.children import finish, spawn
from acknowledgement_centre.launcher.embedded.valkey import Valkey
from acknowledgement_centre.simulator import sip
from harness.ports import free_port
from harness.programs import need
from harness.waiting import running
from tests.database.servers import Server, own_postgres
from tests.support import wait_for

UUI = "00020DC20100780000000500193224990500"
ACK, NACK_1 = "000200", "000201"  # ETSI TS 102 610, 5.3
CONFIGURATION = """
[databases]
ackcentre = host=/proc/self/fd/{sockets} port=5432 user=ackcentre
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = session
default_pool_size = 60
"""


@contextmanager
def pgbouncer(url):
    program, port = need("pgbouncer"), free_port()
    folder = Path(psycopg.conninfo.conninfo_to_dict(url)["host"])
    sockets = os.open(folder, os.O_RDONLY)  # its parents are closed to PgBouncer's account
    account = {"user": folder.stat().st_uid} if os.geteuid() == 0 else {}
    with tempfile.NamedTemporaryFile("w") as settings:
        Path(settings.name).chmod(0o644)
        settings.write(CONFIGURATION.format(sockets=sockets, port=port))
        settings.flush()
        child = spawn([program, "--quiet", settings.name], pass_fds=[sockets], **account)
        try:
            wait_for(lambda: listens(port))
            yield f"postgresql://ackcentre@127.0.0.1:{port}/ackcentre"
        finally:
            child.terminate()
            finish(child, patience=10)
            os.close(sockets)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def site(new_centre, run_folder):
    with own_postgres(run_folder) as url, pgbouncer(url) as pooled:
        centre = new_centre(env={"DATABASE_URL": pooled})
        try:
            centre.start().token("admin")
            yield centre, Server(url)
        finally:
            centre.stop()


@pytest.fixture
def centre(site):
    wait_for(site[0].healthy)
    return site[0]


@pytest.fixture
def server(site):
    yield site[1]
    site[1].set("synchronous_standby_names", "")


def by_sip(centre, msisdn):
    delivery = sip.deliver(centre.sip_address, msisdn, bytes.fromhex(UUI))
    return asyncio.run(asyncio.wait_for(delivery, 60)).hex()


def by_http(centre, msisdn):
    body = {"msisdn": msisdn, "uui": UUI}
    return centre.request("/api/v1/confirmations/", body, role="admin")[1]["uui"]


def problems(centre):
    return {each["kind"] for each in centre.request("/api/v1/status/", role="admin")[1]["problems"]}


def all_done(server):
    """Whether every message is interpreted and sealed, and its call assessed for alarms."""
    return server.sql("""
        SELECT NOT EXISTS (SELECT FROM confirmations_pending)
            AND (SELECT max(id) FROM confirmations_message)
                <= (SELECT max(through) FROM confirmations_seal)
            AND NOT EXISTS (
                SELECT FROM calls_call WHERE id NOT IN (SELECT call_id FROM calls_assessment))
    """) == [(True,)]


def test_alarms_and_seals_go_on_with_redis_frozen_and_a_spare_is_found(centre, server, tmp_path):
    path = Path(centre.variables["REDIS_URL"].removeprefix("unix://"))
    frozen = centre.kill("redis", signal.SIGSTOP)
    try:
        assert (by_sip(centre, "4918301"), by_http(centre, "4918302")) == (ACK, ACK)
        wait_for(lambda: all_done(server))
        assert "redis" in problems(centre)
        path.unlink()
        with running(Valkey(tmp_path / "log", path.parents[1])) as spare:
            clients = redis.Redis.from_url(spare.url).client_list
            wait_for(lambda: "brpop" in [client["cmd"] for client in clients()], timeout=60)
    finally:
        os.kill(frozen, signal.SIGKILL)


@pytest.mark.parametrize("deliver", [by_sip, by_http])
def test_nothing_is_acknowledged_when_somebody_cancels_the_wait(centre, server, deliver):
    """PostgreSQL then reports the commit as done, although no standby has it."""
    cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
    server.lose_standby()
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(deliver, centre, "4918303")
        wait_for(lambda: (server.sql(cancel), answer.done())[1])
    assert answer.result() == NACK_1


def test_a_missing_standby_is_named_and_leaves_no_backends_behind(centre, server):
    visitor = centre.visitor("analyst")
    server.lose_standby()
    assert {by_http(centre, "4918304") for _ in range(30)} == {NACK_1}
    assert {by_sip(centre, "4918304") for _ in range(30)} == {NACK_1}
    assert problems(centre) == {"standby"}
    assert "standby" in centre.request("/healthz")[1]["parts"]["database"]
    assert centre.request("/api/v1/calls/", role="admin")[0] == 200
    assert centre.request("/api/v1/confirmations/", role="admin")[0] == 200
    assert visitor.open(f"{centre.url}/analysis/search/?q=4918304").status == 200
    wait_for(lambda: len(server.awaiting_standby()) <= 5)  # a trial for each process

    server.set("synchronous_standby_names", "")
    server.sql(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid <> pg_backend_pid()"
    )
    wait_for(lambda: by_sip(centre, "4918304") == by_http(centre, "4918305") == ACK)
    wait_for(lambda: all_done(server))
    assert "Unrecoverable" not in centre.output
