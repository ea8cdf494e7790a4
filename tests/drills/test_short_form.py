import subprocess
import sys

import pytest

from harness.centre import CHECKOUT, clean_environment

CANNOT_RUN = 3


def drill(*names):
    command = [sys.executable, "-m", "drills", "--short", *names]
    done = subprocess.run(
        command, cwd=CHECKOUT, env=clean_environment(), capture_output=True, text=True
    )
    if done.returncode == CANNOT_RUN:
        pytest.skip(done.stdout)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.timeout(420)
def test_nothing_acknowledged_is_lost_in_the_short_drills_on_debians_servers():
    names = "kill", "frozen-database", "lossy-sip", "slow-clients", "promotion"
    assert "5 of 5 drills passed." in drill(*names)


@pytest.mark.timeout(600)
def test_a_peer_that_stops_answering_is_named_and_survived():
    assert "3 of 3 drills passed." in drill("redis-partition", "standby-gone", "read-only-database")
