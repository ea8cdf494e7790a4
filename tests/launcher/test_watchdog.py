import signal
import sys

from ac_core.processes import watchdog
from ac_core.processes.children import finish, spawn

FREEZES = f"""
import runpy, signal
runpy.run_path({watchdog.__file__!r})["end_if_frozen"](1)
signal.raise_signal(signal.SIGSTOP)
"""


def test_a_frozen_process_is_ended_by_the_kernel():
    child = spawn([sys.executable, "-c", FREEZES])
    try:
        assert child.wait(60) == -signal.SIGKILL
    finally:
        finish(child, patience=0)
