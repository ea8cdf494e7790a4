"""What Django loads as the database's `ENGINE`."""

from contextlib import suppress
from time import monotonic
from typing import Any

import psycopg
from django.db.backends.postgresql import base

from ac_core.db.backend import connections, outages, standby

_LOOK_AGAIN = 1.0  # seconds
# A trial runs only in a process that has doubts.
_STATE_SQL = """
    SELECT current_setting('transaction_read_only')::bool, EXISTS (
        SELECT FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND now() - query_start
            > CASE query WHEN %s THEN interval '0.3 s' ELSE interval '3 s' END
    )
"""


class _Driver:
    """psycopg, but with our connections."""

    connect = staticmethod(connections.connect)

    def __getattr__(self, name: str) -> Any:
        return getattr(psycopg, name)


class DatabaseWrapper(base.DatabaseWrapper):
    Database: Any = _Driver()

    def ensure_connection(self) -> None:
        """Django calls this before each statement and each transaction."""
        super().ensure_connection()
        link = self.connection
        if link.read_only_server and self.close_at is None:
            # It may stay read-only after the server has recovered, or another has taken its name.
            self.close_at = monotonic() + _LOOK_AGAIN
        with suppress(psycopg.OperationalError):  # it is dead, as its next use will find
            link.follow_standby()

    def write_fault(self) -> str:
        """Empty if the database takes writes; otherwise why not, from `outages`."""
        with self.cursor() as cursor:
            cursor.execute(_STATE_SQL, [standby.TRIAL_SQL])
            read_only, commits_wait = cursor.fetchone()
        if commits_wait:
            connections.doubt_standby(self.get_connection_params())
        if commits_wait or self.connection.writes_held:
            return outages.NO_STANDBY
        return outages.READ_ONLY if read_only else ""
