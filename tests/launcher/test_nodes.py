"""Roles that are started one by one, on servers that are not theirs."""

import subprocess
from contextlib import ExitStack
from urllib.parse import parse_qs, quote, urlsplit

import psycopg
import pytest

from ac_core.db.locks import Lock
from ac_core.processes.children import spawn
from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from acknowledgement_centre.launcher.embedded.valkey import Valkey
from harness.centre import MANAGE, Centre, clean_environment
from harness.waiting import running
from tests.launcher.test_kill_under_load import UUI, by_sip
from tests.support import migrated, wait_for

SCHEDULERS = f"SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objid = {Lock.SCHEDULER}"


class Node(Centre):
    """Its commands know the environment, and no running `up`."""

    def __init__(self, folder, shared):
        folder.mkdir()
        super().__init__(folder, env=shared | {"AC_LAST_SEAL_FILE": str(folder / "last.json")})
        self.roles = []

    def serve(self, *commands):
        self.roles += [spawn([*MANAGE, command], env=self.env) for command in commands]

    def run(self, *command):
        return subprocess.run(
            [*MANAGE, *command], env=self.env, stdout=subprocess.PIPE, text=True, check=True
        )

    def vanish(self):
        for role in self.roles:
            role.kill()
            role.wait()

    def acknowledges(self, msisdn):
        try:
            return by_sip(self, msisdn, patience=30)
        except OSError:
            return False


@pytest.fixture
def site(tmp_path, run_folder):
    """Two nodes, and a way to ask their database. The first host in its URL is down."""
    keys = tmp_path / "keys"
    subprocess.run([*MANAGE, "generate_keys", keys], env=clean_environment(), check=True)
    with ExitStack() as stack:
        scratch = stack.enter_context(scratch_folder())
        postgres = Postgres(tmp_path / "postgres", scratch)
        migrated.copy_to(postgres.cluster, run_folder)
        stack.enter_context(running(postgres))
        redis = stack.enter_context(running(Valkey(tmp_path / "redis.log", scratch)))
        folders = [str(scratch), *parse_qs(urlsplit(postgres.url).query)["host"]]
        hosts = ",".join(f"{quote(folder, safe='')}:5432" for folder in folders)
        shared = dict([(keys / "secret.env").read_text().strip().split("=")]) | {
            "DATABASE_URL": f"postgresql://ackcentre@{hosts}/ackcentre",
            "REDIS_URL": redis.url,
            "AC_SEAL_KEY_FILE": str(keys / "seal_key.pem"),
        }
        nodes = [Node(tmp_path / name, shared) for name in ("east", "west")]
        for node in nodes:
            stack.callback(node.vanish)
        link = stack.enter_context(psycopg.connect(postgres.url, autocommit=True))
        yield *nodes, lambda query: link.execute(query).fetchall()


def test_two_nodes_count_a_retry_once_and_one_carries_on_alone(site):
    east, west, sql = site
    east.run("prepare_database")
    east.serve("serve_tasks", "serve_sip", "interpret")
    west.serve("serve_web", "serve_cbsp", "serve_sip")
    first = wait_for(lambda: sql(SCHEDULERS))
    west.serve("serve_tasks", "interpret")
    west.token("gateway")
    wait_for(west.healthy)

    def attempts():
        _, page = west.request("/api/v1/confirmations/?msisdn=491840000001", role="analyst")
        return [confirmation["attempts"] for confirmation in page["results"]]

    wait_for(lambda: east.acknowledges("491840000001"))
    # However slow this machine is, the retry arrives in the same moment as the first attempt.
    ((arrival,),) = sql("SELECT min(received_at) FROM confirmations_message")
    retry = {"msisdn": "491840000001", "uui": UUI, "received_at": arrival.isoformat()}
    assert west.request("/api/v1/confirmations/", retry, role="gateway")[1]["ack"] == "ACK"
    wait_for(lambda: sum(attempts()) >= 2)
    assert len(attempts()) == 1
    assert len(sql(SCHEDULERS)) == 1

    east.vanish()
    wait_for(lambda: sql(SCHEDULERS) not in ([], first))
    wait_for(lambda: west.acknowledges("491840000002"))
    wait_for(lambda: sql("SELECT 1 FROM calls_confirmation WHERE msisdn = '491840000002'"))
    # Only a scheduled task seals.
    sealed = "SELECT 1 FROM confirmations_seal WHERE through >= (SELECT max(id) FROM {})"
    wait_for(lambda: sql(sealed.format("confirmations_message")))
    wait_for(west.healthy)
