import logging
from collections.abc import Callable

from celery import shared_task
from django.db import InterfaceError, OperationalError, connection

from sectors.node import renewing
from sectors.node.outbox import gateway

log = logging.getLogger(__name__)


@shared_task
def follow_plan() -> None:
    """A scheduled plan takes effect by the clock alone, so this looks instead of being told."""
    _until_the_next_run(renewing.follow_plan)


@shared_task
def renew() -> None:
    _until_the_next_run(renewing.renew)


@shared_task
def keep_sending() -> None:
    """The sender has a thread of its own, so that no task waits for a slow gateway."""
    gateway.keep_running()


def _until_the_next_run(work: Callable[[], int]) -> None:
    try:
        work()
    except (OperationalError, InterfaceError) as error:
        log.info("Sector updates are held up: %s", error)  # /healthz names the part
        connection.close()
