import logging
from functools import partial

from celery import shared_task

from ac_core.periodic import Crew, until_the_next_run
from sectors.broadcast import reconcile

log = logging.getLogger(__name__)

_until_the_next_sweep = partial(until_the_next_run, log, "Cell broadcast is held up")
_crew = Crew("bsc", 3)


@shared_task
def sweep() -> str:
    """Finds the BSCs that have something to do, and gives each a turn of its own."""
    faults = []
    with _until_the_next_sweep() as attempt:
        for key in reconcile.behind():
            faults.append(_crew.fault(drive, key))
            _crew.run(drive, key)
    return max([attempt.fault, *faults])


@shared_task
def drive(key: int) -> str:
    """Pushes, retries, audits and refreshes, as far as each is due."""
    with _until_the_next_sweep() as attempt:
        reconcile.drive(key)
    return attempt.fault
