"""Lets PostgreSQL decide who is active. It ends a silent holder's session, and with it the lock."""

import logging
from typing import Any

from django.db import Error, OperationalError, connection
from django.db.backends.signals import connection_created

from ac_core.db import sql
from ac_core.db.locks import Lock

log = logging.getLogger(__name__)

_SILENCE_SQL = """
    SELECT set_config('idle_session_timeout', %(limit)s, false),
           set_config('idle_in_transaction_session_timeout', %(limit)s, false)
"""
_LOCK_WAIT_SQL = "SELECT set_config('lock_timeout', %(limit)s, false)"


def limit_silence(seconds: float) -> None:
    """From now on, the server ends any new session of this process that is silent for so long."""
    _limit_new_sessions(_SILENCE_SQL, seconds)


def limit_lock_waits(seconds: float) -> None:
    """From now on, a statement of this process fails when it has waited so long for a lock."""
    _limit_new_sessions(_LOCK_WAIT_SQL, seconds)


def _limit_new_sessions(statement: str, seconds: float) -> None:
    def limit(connection: Any, **kwargs: Any) -> None:
        with connection.cursor() as cursor:
            cursor.execute(statement, {"limit": f"{seconds * 1000:.0f}"})

    connection_created.connect(limit, weak=False)


class Lead:
    """An advisory lock on the calling thread's connection. Ask `held` more often than `seconds`."""

    def __init__(self, key: Lock, seconds: float) -> None:
        self._key, self._limit = key, f"{seconds * 1000:.0f}"
        self._held = self._away = False

    def held(self) -> bool:
        try:
            self._held, self._away = self._keep_or_take(), False
        except Error as error:
            if not self._away:
                log.warning("Waiting for the database: %s", error)
            self._held, self._away = False, True
            connection.close()
        return self._held

    def _keep_or_take(self) -> bool:
        sql.execute(_SILENCE_SQL, {"limit": self._limit})
        if sql.fetch("SHOW transaction_read_only") == [("on",)]:
            raise OperationalError("It takes no writes.")  # and a standby's locks are its own
        if self._held:
            return True  # the session has answered, and the lock lasts as long as it does
        return bool(sql.fetch("SELECT pg_try_advisory_lock(%s)", [self._key])[0][0])
