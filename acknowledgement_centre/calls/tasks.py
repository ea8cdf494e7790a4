import logging
from functools import cache

from celery import shared_task

from acknowledgement_centre.calls.alarming import assessing, sending
from acknowledgement_centre.calls.wakeup import Waker
from sectors.periodic import until_the_next_run

log = logging.getLogger(__name__)

_waker = cache(Waker)


@shared_task
def watch_calls() -> None:
    with until_the_next_run(log, "Alarms are held up"):
        _, changed = assessing.assess_due()
        if changed:
            _waker().wake()
        sending.keep_sending()
