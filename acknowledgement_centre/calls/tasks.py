import logging
from functools import cache

from celery import shared_task
from django.db import InterfaceError, OperationalError, connection

from acknowledgement_centre.calls.alarming import assessing, sending
from acknowledgement_centre.calls.wakeup import Waker

log = logging.getLogger(__name__)

_waker = cache(Waker)


@shared_task
def watch_calls() -> None:
    try:
        _, changed = assessing.assess_due()
        if changed:
            _waker().wake()
        sending.keep_sending()
    except (OperationalError, InterfaceError) as error:
        log.info("Alarms are held up: %s", error)  # /healthz names the part
        connection.close()
