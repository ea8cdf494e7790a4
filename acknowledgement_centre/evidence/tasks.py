import logging
from functools import lru_cache
from threading import Lock

from celery import shared_task
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError

from acknowledgement_centre.evidence.chain import sealing
from acknowledgement_centre.evidence.wire.seal import EvidenceError

log = logging.getLogger(__name__)

_sealing = Lock()  # waiting for a long import must not take up every thread of the worker


@shared_task(name="acknowledgement_centre.confirmations.tasks.seal")  # its released name
def seal() -> None:
    if not _sealing.acquire(blocking=False):
        return
    try:
        sealing.seal_pending(queue=False)
        _complain.cache_clear()
    except (OperationalError, InterfaceError):
        pass  # the database is away, which /healthz reports
    except (EvidenceError, DatabaseError) as error:
        _complain(str(error).partition("\n")[0])
    finally:
        _sealing.release()


@lru_cache(maxsize=1)
def _complain(reason: str) -> None:
    """Logs a failure only when its reason changes, and not every second."""
    log.error("Messages are not being sealed: %s", reason)
