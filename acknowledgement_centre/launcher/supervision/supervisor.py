"""Keeps processes running, and stops them in order."""

import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ac_core.processes.children import Child, finish
from acknowledgement_centre.launcher.errors import CannotStart, NotYet

TICK = 0.1
FIRST_DELAY = 0.1  # seconds before a restart; doubles with each failure in a row
LONGEST_DELAY = 5.0
STEADY_AFTER = 10.0  # a process that ran this long has recovered
HOPELESS_AFTER = 3  # failures in a row, while the centre has never been ready
STOP_PATIENCE = 5.0
SERVER_STOP_PATIENCE = 30.0  # PostgreSQL writes a checkpoint


def say(line: str) -> None:
    with suppress(OSError):  # a closed terminal is no reason to stop receiving
        print(line, flush=True)


@dataclass
class Process:
    name: str
    start: Callable[[], Child]
    server: bool = False  # the others need it, so it stops last
    log: Path | None = None
    child: Child | None = None
    started_at: float = 0
    due_at: float = 0
    failures: int = 0

    def tend(self) -> None:
        now = time.monotonic()
        if self.child and (status := self.child.poll()) is not None:
            self.child = None
            if now - self.started_at > STEADY_AFTER:
                self.failures = 0
            self._put_off(f"ended by signal {-status}" if status < 0 else f"exit status {status}")
            self.failures += 1
        elif self.child is None and now >= self.due_at:
            try:
                self.child, self.started_at = self.start(), now
            except NotYet as reason:
                self._put_off(str(reason), delay=1)
            except OSError as error:
                self._put_off(str(error))
                self.failures += 1

    def _put_off(self, reason: str, delay: float = 0) -> None:
        delay = delay or min(FIRST_DELAY * 2 ** min(self.failures, 16), LONGEST_DELAY)
        self.due_at = time.monotonic() + delay
        say(f"{self.name}: {reason}; starting it again in {delay:g} s.")


class Supervisor:
    def __init__(self, check_stop: Callable[[], None] = lambda: None) -> None:
        """`check_stop` raises once a stop is wanted. Nothing is started after that."""
        self._processes: list[Process] = []
        self._check_stop = check_stop

    def add(self, process: Process) -> None:
        self._check_stop()
        self._processes.append(process)
        process.tend()

    def start_until(self, ready: Callable[[], bool]) -> None:
        """Gives up on a process that keeps failing, because a person is waiting for the start."""
        while not ready():
            self.tend()
            for process in self._processes:
                if process.failures >= HOPELESS_AFTER:
                    where = process.log or "the lines above"
                    raise CannotStart(f"The {process.name} process cannot start; see {where}.")

    def tend(self) -> None:
        for process in self._processes:
            self._check_stop()
            process.tend()
        time.sleep(TICK)

    def stop(self) -> None:
        # To PostgreSQL SIGINT means "fast shutdown"; SIGTERM would wait for every client.
        self._stop(server=False, request=signal.SIGTERM, patience=STOP_PATIENCE)
        self._stop(server=True, request=signal.SIGINT, patience=SERVER_STOP_PATIENCE)

    def _stop(self, *, server: bool, request: int, patience: float) -> None:
        children = [each.child for each in self._processes if each.child and each.server == server]
        for child in children:
            child.send_signal(request)
        deadline = time.monotonic() + patience
        for child in children:
            finish(child, deadline - time.monotonic())
