"""Has the kernel end a process that freezes. Until it ends, its peers see an open connection."""

import atexit
import ctypes
import os
import signal
import sys
import threading
import time

_SIGEV_SIGNAL = 0  # sigevent(3type)


class _SignalEvent(ctypes.Structure):
    _fields_ = [
        ("value", ctypes.c_void_p),
        ("number", ctypes.c_int),
        ("notify", ctypes.c_int),
        ("unused", ctypes.c_byte * 52),
    ]


def end_if_frozen(seconds: int) -> None:
    """A thread keeps putting off a SIGKILL, the only signal that ends a stopped process.

    Waiting, as for the database, is not freezing: that thread goes on.
    """
    if sys.platform != "linux":
        return
    libc, timer = ctypes.CDLL("librt.so.1", use_errno=True), ctypes.c_void_p()
    event = _SignalEvent(number=signal.SIGKILL, notify=_SIGEV_SIGNAL)
    if libc.timer_create(time.CLOCK_MONOTONIC, ctypes.byref(event), ctypes.byref(timer)):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    once = (ctypes.c_long * 4)(0, 0, seconds, 0)  # itimerspec(3type)

    def put_off() -> None:
        while True:
            time.sleep(0.5)
            libc.timer_settime(timer, 0, once, None)

    libc.timer_settime(timer, 0, once, None)
    atexit.register(libc.timer_delete, timer)  # the thread ends before a slow exit does
    threading.Thread(target=put_off, name="watchdog", daemon=True).start()
