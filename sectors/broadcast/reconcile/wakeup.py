"""Wakes the workers at once. If a wake-up is lost, the periodic sweep does the work."""

import atexit
import logging
import threading

from celery import current_app
from django.conf import settings

log = logging.getLogger(__name__)

EXPIRES = 10  # seconds; by then later sweeps have asked for the same
_AT_EXIT_SECONDS = 1.0

_lock = threading.Lock()
_asked: dict[int | None, None] = {}
_sender: threading.Thread | None = None


def wake(key: int | None = None) -> None:
    """Wakes the worker of one BSC, or of all. It sends on a thread, in case Redis is down."""
    global _sender
    if not settings.REDIS_URL:
        return
    with _lock:
        _asked[key] = None
        if _sender is None:
            _sender = threading.Thread(target=_send, name="waker", daemon=True)
            _sender.start()


def _send() -> None:
    global _sender
    while True:
        with _lock:
            if not _asked:
                _sender = None
                return
            key = next(iter(_asked))
            del _asked[key]
        task, arguments = ("sweep", []) if key is None else ("drive", [key])
        try:
            current_app.send_task(
                f"sectors.broadcast.tasks.{task}",
                arguments,
                expires=EXPIRES,
                retry=False,
                ignore_result=True,
            )
        except Exception as error:
            log.info("Cell broadcast waits for Redis: %r", error)


@atexit.register
def _finish() -> None:
    if sender := _sender:
        sender.join(_AT_EXIT_SECONDS)
