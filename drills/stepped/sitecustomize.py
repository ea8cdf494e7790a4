"""Loaded by the centre's processes in the clock drill alone.

libfaketime 0.9.10 makes an absolute `clock_nanosleep` fail when it leaves the monotonic clock
alone, and that is how Python sleeps.
"""

import select
import time


def _sleep(seconds: float) -> None:
    select.select([], [], [], seconds)


time.sleep = _sleep  # type: ignore[assignment]
