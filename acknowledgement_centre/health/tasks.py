import logging
from contextlib import suppress

from celery import shared_task
from django.db import Error

from ac_core.periodic import until_the_next_run
from acknowledgement_centre.health import heartbeat
from acknowledgement_centre.health.readings import message_counts

_log = logging.getLogger(__name__)


@shared_task
def beat() -> None:
    """Proves that the scheduler turns, and that a thread is free for its tasks."""
    with suppress(Error):  # the missing beat says it
        heartbeat.beat("worker")


@shared_task
def count_messages() -> str:
    with until_the_next_run(_log, "Messages are not being counted") as attempt:
        message_counts.advance()
    return attempt.fault
