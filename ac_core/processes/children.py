"""Starts and stops processes that never outlive this one."""

import ctypes
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Child = subprocess.Popen[bytes]

PR_SET_PDEATHSIG = 1  # prctl(2)


def spawn(
    command: Sequence[str | Path], *, when_orphaned: int = signal.SIGKILL, **options: Any
) -> Child:
    """The child gets its own session, so that Ctrl-C reaches only us, and we choose the order."""
    parent = os.getpid()
    prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

    def follow_parent() -> None:
        if prctl:
            prctl(PR_SET_PDEATHSIG, int(when_orphaned), 0, 0, 0)
        if os.getppid() != parent:
            os._exit(1)

    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=follow_parent,
        **options,
    )


def finish(child: Child, patience: float) -> None:
    """Waits for a child that was told to stop, and kills its group if it will not."""
    try:
        child.wait(max(patience, 0))
    except subprocess.TimeoutExpired:
        os.killpg(child.pid, signal.SIGKILL)
        child.wait()
