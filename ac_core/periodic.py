"""For tasks that the scheduler runs again and again."""

import logging
import threading
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from logging import Logger

from django.db import InterfaceError, OperationalError, close_old_connections, connection

_log = logging.getLogger(__name__)


@dataclass(slots=True)
class Attempt:
    fault: str = ""  # for the status page


@contextmanager
def until_the_next_run(log: Logger, held_up: str, *outages: type[Exception]) -> Iterator[Attempt]:
    """Gives up quietly when the database is away or refuses, or on `outages`."""
    outages += (OperationalError, InterfaceError)
    attempt = Attempt()
    try:
        yield attempt
    except outages as error:
        log.info("%s: %s", held_up, error)
        attempt.fault = fault_of(error)
        connection.close()


def fault_of(error: Exception) -> str:
    """Only its kind, since its text may name a host or a radio."""
    return f"It ends with {type(error.__cause__ or error).__name__}."


class Crew:
    """Threads that run tasks in this process, so that no broker stands between."""

    def __init__(self, name: str, size: int) -> None:
        self._threads = ThreadPoolExecutor(size, name)
        self._under_way: set[Hashable] = set()
        self._lock = threading.Lock()
        self._faults: dict[Hashable, str] = {}

    def run(self, task: Callable[..., object], *arguments: Hashable) -> None:
        """Does nothing while the same is waiting or running, so a slow task holds one thread."""
        with self._lock:
            if (task, arguments) not in self._under_way:
                self._under_way.add((task, arguments))
                self._threads.submit(self._run, task, arguments)

    def fault(self, task: Callable[..., object], *arguments: Hashable) -> str:
        """What its last run raised or returned, if anything."""
        return self._faults.get((task, arguments), "")

    def _run(self, task: Callable[..., object], arguments: tuple[Hashable, ...]) -> None:
        result = None
        try:
            with until_the_next_run(_log, "A task is held up") as attempt:
                close_old_connections()  # as before a request
                result = task(*arguments)
        except Exception as error:
            _log.exception("A task failed.")
            result = fault_of(error)
        with self._lock:
            self._faults[task, arguments] = str(result or attempt.fault)
            self._under_way.discard((task, arguments))
