import logging
from functools import partial

from celery import shared_task

from ac_core.periodic import Crew, until_the_next_run
from sectors.broadcast import reconcile

log = logging.getLogger(__name__)

_until_the_next_sweep = partial(until_the_next_run, log, "Cell broadcast is held up")
_crew = Crew("bsc", 3)


@shared_task
def sweep() -> None:
    """Finds the BSCs that have something to do, and gives each a turn of its own."""
    with _until_the_next_sweep():
        for key in reconcile.behind():
            _crew.run(drive, key)


@shared_task
def drive(key: int) -> None:
    """Pushes, retries, audits and refreshes, as far as each is due."""
    with _until_the_next_sweep():
        reconcile.drive(key)
