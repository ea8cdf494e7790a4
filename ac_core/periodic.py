"""For tasks that the scheduler runs again and again."""

import logging
import threading
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from logging import Logger

from django.db import InterfaceError, OperationalError, close_old_connections, connection

_log = logging.getLogger(__name__)


@contextmanager
def until_the_next_run(log: Logger, held_up: str, *outages: type[Exception]) -> Iterator[None]:
    """Gives up quietly while the database is away, or on `outages`: /healthz names the part."""
    outages += (OperationalError, InterfaceError)
    try:
        yield
    except outages as error:
        log.info("%s: %s", held_up, error)
        connection.close()


class Crew:
    """Threads that run tasks in this process, so that no broker stands between."""

    def __init__(self, name: str, size: int) -> None:
        self._threads = ThreadPoolExecutor(size, name)
        self._under_way: set[Hashable] = set()
        self._lock = threading.Lock()

    def run(self, task: Callable[..., object], *arguments: Hashable) -> None:
        """Does nothing while the same is waiting or running, so a slow task holds one thread."""
        with self._lock:
            if (task, arguments) not in self._under_way:
                self._under_way.add((task, arguments))
                self._threads.submit(self._run, task, arguments)

    def _run(self, task: Callable[..., object], arguments: tuple[Hashable, ...]) -> None:
        try:
            with until_the_next_run(_log, "A task is held up"):
                close_old_connections()  # as before a request
                task(*arguments)
        except Exception:
            _log.exception("A task failed.")
        finally:
            with self._lock:
                self._under_way.discard((task, arguments))
