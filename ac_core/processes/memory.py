"""Sets up the memory of a process that runs for long."""

import ctypes
import gc
from contextlib import suppress

_M_ARENA_MAX = -8  # mallopt(3)


def settle(collect_every: int = 50_000) -> None:
    """Call it once the code is loaded, and before threads start.

    A full collection stops every thread, so it is made rare and spared what is loaded by now. And
    threads share one heap: glibc would give each its own, and keep the peak of each.
    """
    gc.freeze()
    gc.set_threshold(collect_every)
    with suppress(AttributeError):  # another C library
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
