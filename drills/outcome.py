"""How a drill ends when it does not pass."""

import time
from collections.abc import Callable

PATIENCE = 120.0  # seconds; a drill shows that the centre recovers, not how fast


class Failed(Exception):
    """The centre broke a promise."""


class CannotRun(Exception):
    """This machine lacks something that the drill needs."""


def expect(what: str, condition: Callable[[], object], patience: float = PATIENCE) -> None:
    deadline = time.monotonic() + patience
    while not condition():
        if time.monotonic() > deadline:
            raise Failed(f"waited {patience:.0f} s for {what}")
        time.sleep(0.1)
