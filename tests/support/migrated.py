"""A cluster with every migration applied, to copy: that saves each centre some seconds."""

import fcntl
import subprocess

from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from harness.centre import MANAGE, clean_environment
from harness.waiting import running


def copy_to(cluster, shared):
    """`shared` is a folder common to all processes of this run. The first to come makes it."""
    template = shared / "migrated"
    with (shared / "migrated.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not template.exists():
            _make(shared / "migrating").rename(template)
    cluster.parent.mkdir(mode=0o700, exist_ok=True)
    subprocess.run(["cp", "--archive", template, cluster], check=True)


def _make(cluster):
    with scratch_folder() as scratch:
        postgres = Postgres(cluster, scratch)
        postgres.initialise()
        with running(postgres):
            own = {"DATABASE_URL": postgres.url, "AC_DATA_DIR": str(scratch), "AC_SECRET_KEY": "-"}
            command = [*MANAGE, "migrate", "--skip-checks", "--verbosity=0"]
            subprocess.run(command, env=clean_environment() | own, check=True)
    return cluster
