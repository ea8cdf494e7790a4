import logging
from collections.abc import Callable

from celery import shared_task
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError

from ac_core.periodic import fault_of
from acknowledgement_centre.evidence.chain import sealing
from acknowledgement_centre.evidence.records import sealing as record_sealing
from acknowledgement_centre.evidence.wire.seal import EvidenceError

log = logging.getLogger(__name__)

_complaints: dict[str, str] = {}


@shared_task(name="acknowledgement_centre.confirmations.tasks.seal")  # its released name
def seal() -> str:
    return _take_turn("Messages", lambda: sealing.seal_pending(queue=False))


@shared_task
def seal_records() -> str:
    """A task of its own, so that neither chain waits while a long import holds up the other."""
    return _take_turn("Records", record_sealing.keep_up)


@shared_task
def stamp() -> None:
    """Starts a round of time stamps and returns at once, since the authority may hang."""
    if settings.AC_TIMESTAMP_URL:
        from acknowledgement_centre.evidence.timestamps import stamping  # most centres have none

        stamping.start()


def _take_turn(chain: str, work: Callable[[], object]) -> str:
    try:
        work()
        _complaints.pop(chain, None)
    except (OperationalError, InterfaceError) as error:
        return fault_of(error)  # and no log, since this is usually an outage
    except (EvidenceError, DatabaseError) as error:
        reason = str(error).partition("\n")[0]
        if reason not in _complaints.values():  # and not every second
            log.error("%s are not being sealed: %s", chain, reason)
        _complaints[chain] = reason
    return _complaints.get(chain, "")
