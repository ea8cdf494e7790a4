import subprocess
import sys

import pytest

from harness.centre import CHECKOUT, clean_environment

CANNOT_RUN = 3


@pytest.mark.timeout(420)
def test_nothing_acknowledged_is_lost_in_the_short_drills_on_debians_servers():
    command = [sys.executable, "-m", "drills", "--short"]
    done = subprocess.run(
        command, cwd=CHECKOUT, env=clean_environment(), capture_output=True, text=True
    )
    if done.returncode == CANNOT_RUN:
        pytest.skip(done.stdout)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "5 of 5 drills passed." in done.stdout
