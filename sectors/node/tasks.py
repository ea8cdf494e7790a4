import logging
from collections.abc import Callable

from celery import shared_task
from django.db import InterfaceError, OperationalError, connection

from sectors.node import renewing

log = logging.getLogger(__name__)


@shared_task
def follow_plan() -> None:
    """A scheduled plan takes effect by the clock alone, so this looks instead of being told."""
    _until_the_next_run(renewing.follow_plan)


@shared_task
def renew() -> None:
    _until_the_next_run(renewing.renew)


def _until_the_next_run(work: Callable[[], int]) -> None:
    try:
        work()
    except (OperationalError, InterfaceError) as error:
        log.info("Sector updates are held up: %s", error)  # /healthz names the part
        connection.close()
