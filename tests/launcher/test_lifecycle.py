import signal
import stat
from pathlib import Path

import pytest

from acknowledgement_centre.launcher.supervision.processes import PROCESSES
from harness.centre import Centre, alive, ask_each
from tests.support import wait_for

LAST_BEATS = "SELECT role FROM health_heartbeat WHERE at > %s"


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """On a path that no socket could hold, and that a shell would split."""
    centre = Centre(tmp_path_factory.mktemp("own") / ("Zürich's data " * 9).strip())
    try:
        yield centre.start()
    finally:
        centre.stop()


def scratch_of(centre):
    return Path((centre.data_dir / "up.lock").read_text().splitlines()[1])


def test_two_instances_run_side_by_side_and_share_nothing(own, centre):
    for each in (own, centre):
        assert each.request("/metrics", role="planner")[0] == 200
    query = "SELECT digest FROM accounts_token"
    assert not set(own.sql(query)) & set(centre.sql(query))
    assert own.variables["AC_SECRET_KEY"] != centre.variables["AC_SECRET_KEY"]


def test_secrets_are_in_private_files_and_on_no_command_line(own):
    for name in ("instance.json", "real/secret_key"):
        assert stat.S_IMODE((own.data_dir / name).stat().st_mode) == 0o600
    assert stat.S_IMODE((scratch_of(own) / "private").stat().st_mode) == 0o700
    key = own.variables["AC_SECRET_KEY"]
    lines = ask_each(own.family(), lambda process: " ".join(process.cmdline()))
    assert lines
    assert not [line for line in lines if key in line]


@pytest.mark.parametrize("names", [["postgres", "redis"], list(PROCESSES)], ids=" ".join)
def test_killed_processes_are_started_again_and_the_others_carry_on(own, names):
    others = {name: own.pid(name) for name in {"postgres", "redis", *PROCESSES} - set(names)}
    for name in names:
        own.kill(name)
    wait_for(own.healthy)
    ((now,),) = own.sql("SELECT clock_timestamp()")
    wait_for(lambda: {("sip",), ("interpreter",), ("worker",)} <= set(own.sql(LAST_BEATS, [now])))
    assert all(own.pid(name) for name in names)
    assert others == {name: own.pid(name) for name in others}


def test_ctrl_c_leaves_nothing_behind(start_centre):
    centre = start_centre()
    family, scratch = centre.family(), scratch_of(centre)
    assert centre.stop(signal.SIGINT) == 0
    assert not alive(family)
    assert not scratch.exists()
    assert not (centre.data_dir / "instance.json").exists()
    assert centre.output.endswith("press Ctrl-C here to stop.\nStopped.\n")
    assert "ERROR" not in centre.output


def test_a_stop_at_any_stage_of_a_start_leaves_nothing_behind_and_spoils_nothing(start_centre):
    env = None
    for how, stage in [
        (signal.SIGTERM, Centre.family),  # the cluster is being made
        (signal.SIGHUP, lambda centre: centre.pid("redis")),  # about to migrate
        (signal.SIGTERM, lambda centre: centre.pid("worker")),
    ]:
        centre = start_centre(env=env, wait=False)
        env = centre.env
        wait_for(lambda: stage(centre) and (centre.data_dir / "real").exists())  # noqa: B023
        family, scratch = centre.family(), scratch_of(centre)
        assert centre.stop(how) == 0
        wait_for(lambda: not alive(family))  # noqa: B023
        assert not scratch.exists()
        assert "Traceback" not in centre.output


def test_a_killed_up_takes_its_processes_along_and_the_next_start_recovers(own):
    family, scratch, key = own.family(), scratch_of(own), own.variables["AC_SECRET_KEY"]
    own.token("analyst")
    own.stop(signal.SIGKILL)
    wait_for(lambda: not alive(family))
    # After a power cut the pid file may name a process that lives, and is something else.
    (own.data_dir / "real/postgres/postmaster.pid").write_text("1\n")
    own.start()
    assert own.request("/metrics", role="analyst")[0] == 200
    assert own.variables["AC_SECRET_KEY"] == key
    assert "password:" not in own.output  # the first login is shown once
    assert not scratch.exists()
