from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.db import connections

from ac_core.processes.failover import Lead
from acknowledgement_centre import database_url
from acknowledgement_centre.evidence.chain import keys
from tests.support import wait_for


def test_a_holder_that_falls_silent_is_replaced_and_learns_it(db):
    frozen, standby = Lead(1612, seconds=0.5), Lead(1612, seconds=600)
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        try:
            assert wait_for(lambda: one.submit(frozen.held).result())
            wait_for(lambda: other.submit(standby.held).result())
            assert [one.submit(frozen.held).result() for _ in range(3)] == [False] * 3
            assert other.submit(standby.held).result()
        finally:
            one.submit(connections.close_all)
            other.submit(connections.close_all)


def test_a_url_with_several_hosts_asks_for_the_one_that_takes_writes():
    database = database_url.parse("postgresql://ac:p%40ss@east:5433,[::1]/centre?sslmode=require")
    assert (database["HOST"], database["PORT"]) == ("east,::1", "5433,")
    assert (database["USER"], database["PASSWORD"], database["NAME"]) == ("ac", "p@ss", "centre")
    assert database["OPTIONS"]["target_session_attrs"] == "read-write"
    assert database["OPTIONS"]["sslmode"] == "require"


def test_the_url_overrides_the_keep_alives():
    url = "postgres://east/centre?keepalives_idle=60&options=-c%20tcp_keepalives_idle%3D60"
    options = database_url.parse(url)["OPTIONS"]
    assert options["keepalives_idle"] == 60
    assert options["options"].endswith("-c tcp_keepalives_idle=60")


@pytest.mark.parametrize("url", ["mysql://a:s3cret@b/c", "postgres://a:s3cret@b,c:port/d"])
def test_a_bad_url_is_refused_without_its_password(url):
    with pytest.raises(ImproperlyConfigured, match="DATABASE_URL") as refusal:
        database_url.parse(url)
    assert "s3cret" not in str(refusal.value)


def test_generated_keys_are_private_and_a_new_seal_key_keeps_the_old_one_trusted(tmp_path):
    call_command("generate_keys", tmp_path)
    first = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert {path.stat().st_mode & 0o777 for path in first} == {0o600}
    call_command("generate_keys", tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == first

    (tmp_path / "seal_key.pem").unlink()
    call_command("generate_keys", tmp_path)
    assert len(keys.trusted([tmp_path / "seal_public_keys.pem"])) == 2


@pytest.mark.parametrize("command", ["serve_web", "serve_tasks", "prepare_database"])
def test_a_role_names_the_setting_that_it_lacks(command, monkeypatch):
    monkeypatch.delenv("REDIS_URL")
    with pytest.raises(CommandError, match="Set REDIS_URL"):
        call_command(command)
