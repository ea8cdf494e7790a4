import logging

from celery import shared_task
from django.conf import settings

from ac_core.periodic import until_the_next_run
from acknowledgement_centre.backup import retention
from acknowledgement_centre.evidence.wire.seal import EvidenceError

log = logging.getLogger(__name__)


@shared_task
def remove_old_positions() -> str:
    if not (days := settings.AC_POSITION_RETENTION_DAYS):
        return ""
    faults = []
    with until_the_next_run(log, "Old positions are not being removed") as attempt:
        try:
            faults = retention.remove_expired(days).faults
        except EvidenceError as error:
            faults = [str(error)]
        for fault in faults:
            log.error("Old positions are being kept. %s", fault)
    return attempt.fault or " ".join(faults[:1])
