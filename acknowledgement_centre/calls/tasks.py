import logging
from functools import cache

from celery import shared_task

from ac_core.periodic import until_the_next_run
from acknowledgement_centre.calls.alarms import assessment, senders
from acknowledgement_centre.calls.board.wakeups import Waker

log = logging.getLogger(__name__)

_waker = cache(Waker)


@shared_task
def watch_calls() -> str:
    with until_the_next_run(log, "Alarms are held up") as attempt:
        _, changed = assessment.assess_due()
        if changed:
            _waker().wake()
        senders.keep_sending()
    calls = ", ".join(map(str, assessment.unassessed()[:5]))
    return attempt.fault or (calls and f"Look at these calls, which were not assessed: {calls}.")
