import time
from contextlib import suppress
from typing import Any

from celery import shared_task
from celery.signals import task_success, worker_ready
from django.db import Error

from acknowledgement_centre.health import heartbeat
from acknowledgement_centre.health.readings import message_counts

_NODE_BEAT = 4.0  # seconds


@shared_task
def beat() -> None:
    """Proves that the scheduler, Redis and the worker all do their part."""
    with suppress(Error):  # the missing beat says it
        heartbeat.beat("worker")


@shared_task
def count_messages() -> None:
    with suppress(Error):  # /healthz reports the database, and the next turn catches up
        message_counts.advance()


@worker_ready.connect
def _beat_on_every_node(**kwargs: Any) -> None:
    """Beats after any task, because one of several workers may never be given `beat`."""
    due = 0.0

    def worked(**kwargs: Any) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _NODE_BEAT
            beat.run()

    task_success.connect(worked, weak=False)
