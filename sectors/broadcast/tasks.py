import logging
from functools import partial

from celery import shared_task
from kombu.exceptions import OperationalError as BrokerError

from ac_core.periodic import until_the_next_run
from sectors.broadcast import reconcile
from sectors.broadcast.reconcile.wakeup import EXPIRES

log = logging.getLogger(__name__)

_until_the_next_sweep = partial(until_the_next_run, log, "Cell broadcast is held up", BrokerError)


@shared_task
def sweep() -> None:
    """Finds the BSCs that have something to do, and gives each a task of its own."""
    with _until_the_next_sweep():
        for key in reconcile.behind():
            drive.apply_async((key,), expires=EXPIRES, retry=False)


@shared_task
def drive(key: int) -> None:
    """Pushes, retries, audits and refreshes, as far as each is due."""
    with _until_the_next_sweep():
        reconcile.drive(key)
