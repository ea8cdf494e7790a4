"""The interpreter's process."""

import logging
import time
from threading import Event

from django.db import Error as DatabaseError
from django.db import connection

from acknowledgement_centre.calls.board.wakeups import Waker
from acknowledgement_centre.calls.interpreter.batches import (
    BATCH,
    give_up_waiting,
    interpret_pending,
)
from acknowledgement_centre.calls.interpreter.storage import RecentReadings
from acknowledgement_centre.health import heartbeat

log = logging.getLogger(__name__)

PAUSE = 0.05  # between batches: short for a dispatcher, long enough for a batch to gather
_ROUND = 0.2  # seconds for a batch and its pause, which a long batch shortens


def run(stop: Event) -> None:
    """Polls PostgreSQL, so that no lost wake-up can delay a confirmation."""
    waker, beaten_at, away = Waker(), 0.0, False
    recent = RecentReadings()
    while not stop.is_set():
        began = time.monotonic()
        try:
            done = interpret_pending(BATCH, recent)
            # Only a turn as the writer proves that the boards are current.
            if done is not None and time.monotonic() - beaten_at >= heartbeat.INTERVAL:
                heartbeat.beat("interpreter")
                if give_up_waiting():
                    waker.wake()
                beaten_at = time.monotonic()
            away = False
        except DatabaseError as error:
            if not away:
                log.warning("Waiting for the database: %s", error)
            away = True
            connection.close()
            recent = RecentReadings()
            stop.wait(0.5)
            continue
        if done:
            waker.wake()
        if done != BATCH:
            stop.wait(min(PAUSE, began + _ROUND - time.monotonic()))
