from contextlib import suppress

from celery import shared_task
from django.db import Error

from acknowledgement_centre.health import heartbeat


@shared_task
def beat() -> None:
    """Proves that the scheduler, Redis and the worker all do their part."""
    with suppress(Error):  # the missing beat says it
        heartbeat.beat("worker")
