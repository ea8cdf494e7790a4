"""Waits for a condition, or for a server to be ready."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ac_core.processes.children import finish
from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.valkey import Valkey

T = TypeVar("T")
Server = TypeVar("Server", bound=Postgres | Valkey)


class TimedOut(AssertionError):
    """Not a TimeoutError: that is an OSError, which code around sockets often suppresses."""


def wait_for(condition: Callable[[], T | None], timeout: float = 120, interval: float = 0.05) -> T:
    """Returns the first true value of `condition()`."""
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimedOut(f"still {value!r} after {timeout} s")
        time.sleep(interval)
    return value


@contextmanager
def running(server: Server) -> Iterator[Server]:
    """Starts an embedded server, waits until it answers, and stops it afterwards."""
    child = server.start()
    try:
        wait_for(lambda: child.poll() is not None or server.ready())
        assert child.poll() is None, server.log.read_text()
        yield server
    finally:
        child.send_signal(signal.SIGINT)
        finish(child, patience=60)
