"""Whether this process may write. It may not while no synchronous standby confirms commits.

Each write would otherwise wait until it is given up, and soon every thread would be waiting.
"""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

import psycopg

log = logging.getLogger(__name__)

# It changes no table, but is written to the log, so its commit waits for the standby.
TRIAL_SQL = "SELECT pg_logical_emit_message(true, 'ackcentre', '')"
# A server tuned for speed would otherwise report a commit that is not yet on disk. Every stricter
# level is left as the operator set it.
DURABLE_SQL = """
    SELECT set_config('synchronous_commit', 'on', false)
    WHERE current_setting('synchronous_commit') = 'off'
"""
_PAUSE = 0.2  # seconds between trials

missing = threading.Event()
_trying = threading.Lock()


def try_until_confirmed(connect: Callable[[], psycopg.Connection[Any]]) -> None:
    """Commits in the background until a commit returns, and then clears `missing`.

    `connect` gives a connection that sets `missing` if its commit does not.
    """
    if _trying.acquire(blocking=False):
        threading.Thread(target=_try, args=[connect], name="standby", daemon=True).start()


def _try(connect: Callable[[], psycopg.Connection[Any]]) -> None:
    while True:
        try:
            with closing(connect()) as link:
                link.execute(DURABLE_SQL)
                link.execute(TRIAL_SQL)
        except psycopg.OperationalError:
            if missing.is_set():
                time.sleep(_PAUSE)
                continue
        except psycopg.Error as error:  # such as a missing right; the next write is the trial then
            log.info("Cannot try whether a standby confirms: %s", error)
        break
    _trying.release()  # first, so that whoever sets `missing` from now on starts another trial
    missing.clear()
