import logging
from collections.abc import Iterator
from contextlib import contextmanager

from celery import shared_task
from django.db import InterfaceError, OperationalError, connection
from kombu.exceptions import OperationalError as BrokerError

from sectors.broadcast import reconcile
from sectors.broadcast.reconcile.waking import EXPIRES

log = logging.getLogger(__name__)


@shared_task
def sweep() -> None:
    """Finds the controllers that have something to do, and gives each a task of its own."""
    with _until_the_next_sweep():
        for key in reconcile.behind():
            drive.apply_async((key,), expires=EXPIRES, retry=False)


@shared_task
def drive(key: int) -> None:
    """Pushes, retries, audits and refreshes, as far as each is due."""
    with _until_the_next_sweep():
        reconcile.drive(key)


@contextmanager
def _until_the_next_sweep() -> Iterator[None]:
    try:
        yield
    except (OperationalError, InterfaceError, BrokerError) as error:
        log.info("Cell broadcast is held up: %s", error)  # /healthz names the part
        connection.close()
