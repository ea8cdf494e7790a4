"""From a published plan to the air interface, through osmo-bsc and osmo-bts-virtual."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from harness.centre import CHECKOUT, clean_environment
from tests.support import need


def test_tshark_reads_the_published_sectors_off_the_air():
    for program in ("osmo-bsc", "osmo-bts-virtual", "tshark", "ip"):
        need(program)
    # The virtual transmitter uses multicast, which must not leave this machine.
    unshare = ["unshare", "--net", *(["--map-current-user", "--keep-caps"] if os.geteuid() else [])]
    probe = subprocess.run(
        [*unshare, "ip", "link", "set", "lo", "up"], capture_output=True, text=True
    )
    if probe.returncode:
        pytest.skip(f"no network namespace can be made here: {probe.stderr.strip()}")
    ours = Path("/proc/self/ns/net").readlink()
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [*unshare, sys.executable, "-m", "tests.sectors.broadcast.on_air", folder, ours],
            cwd=CHECKOUT,
            env=clean_environment(),
            capture_output=True,
            text=True,
            timeout=200,
        )
    assert done.returncode == 0, done.stderr
    *head, text = done.stdout.strip().split("\t")
    # UIC O-3152, 3.2: scope 0, message code 1, identifier 1, page 1 of 1.
    assert (head, text.replace(r"\r", "")) == (["0", "1", "1", "1", "1"], "0109270000000")
