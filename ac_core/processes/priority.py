"""Lets a process go first when the processors are full."""

import os
from contextlib import suppress
from pathlib import Path


def go_first() -> None:
    _set_nice(-10)


def go_second() -> None:
    """Ahead of ordinary processes, and behind one that goes first."""
    _set_nice(-7)


def _set_nice(nice: int) -> None:
    """Does nothing without the right to, or where the operator has set a nice value."""
    with suppress(OSError):
        if os.getpriority(os.PRIO_PROCESS, 0) == 0:
            os.setpriority(os.PRIO_PROCESS, 0, nice)
            # Linux may share processors out by session, and only then by nice value: sched(7).
            if os.getsid(0) == os.getpid():
                Path("/proc/self/autogroup").write_text(str(nice))
