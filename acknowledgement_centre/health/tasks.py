from contextlib import suppress

from celery import shared_task
from django.db import Error

from acknowledgement_centre.health import heartbeat
from acknowledgement_centre.health.readings import message_counts


@shared_task
def beat() -> None:
    """Proves that the scheduler turns, and that a thread is free for its tasks."""
    with suppress(Error):  # the missing beat says it
        heartbeat.beat("worker")


@shared_task
def count_messages() -> None:
    with suppress(Error):  # /healthz reports the database, and the next turn catches up
        message_counts.advance()
