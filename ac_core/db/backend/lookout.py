"""Asks the server, on a second connection, what has become of a statement that gives no answer.

No timeout can tell: `rebuild` may rightly be silent for minutes, and `statement_timeout` does not
count while a commit waits for a standby.
"""

import threading
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import Any

import psycopg

NAME = "ackcentre"  # how the `application_name` of our sessions begins
_PATIENCE = 2  # seconds to connect, and again for the answer
_FRESH = 0.5  # seconds for which one look serves every thread

_OURS = "FROM pg_stat_activity WHERE usename = session_user AND datname = current_database()"
# Only a member of pg_monitor sees how far the standbys have come.
_LOOK_SQL = f"""
    SELECT array_agg(pid), array_agg(pid) FILTER (WHERE wait_event = 'SyncRep'),
        array_agg(pid) FILTER (WHERE wait_event ILIKE 'wal%'), (
        SELECT max(flush_lsn)::text FROM pg_stat_replication WHERE sync_state IN ('sync', 'quorum')
    ) {_OURS}
"""
# A backend that waits for a standby does not notice that its client has gone. Left alone, it would
# keep its locks and its place among `max_connections`.
_END_SQL = f"""
    SELECT pg_terminate_backend(pid) {_OURS} AND wait_event = 'SyncRep' AND (pid = ANY(%s)
        OR starts_with(application_name, '{NAME}') AND query_start < now() - interval '8 s')
"""


@dataclass(frozen=True, slots=True)
class Sighting:
    backends: frozenset[int] = frozenset()
    awaiting_standby: frozenset[int] = frozenset()
    awaiting_disk: frozenset[int] = frozenset()
    replicated_to: str | None = None


class _Brief(psycopg.Connection[Any]):
    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        return super().wait(gen, interval, _PATIENCE)


class Lookout:
    """Of one server. It uses one connection at a time, however many threads wait."""

    def __init__(self, parameters: dict[str, Any]) -> None:
        brief = {"connect_timeout": _PATIENCE, "target_session_attrs": "any", "autocommit": True}
        self._parameters: dict[str, Any] = parameters | brief
        self._turn = threading.Lock()
        self._seen, self._seen_at = Sighting(), -inf
        self._given_up: set[int] = set()

    def look(self) -> Sighting:
        """Sees nothing if the server does not answer."""
        asked_at = monotonic()
        with self._turn:
            if self._seen_at < asked_at - _FRESH:
                self._seen = Sighting()
                for *groups, place in self._ask(_LOOK_SQL):
                    backends, standby, disk = (frozenset(group or ()) for group in groups)
                    self._seen = Sighting(backends, standby, disk, place)
                self._seen_at = monotonic()
            return self._seen

    def end_wait(self, backend: int) -> None:
        """Ends that backend, and those that others of us have given up on."""
        self._given_up.add(backend)
        with self._turn:
            if backend in self._given_up:  # or the thread before us has ended it too
                backends = list(self._given_up)
                self._given_up.difference_update(backends)
                self._ask(_END_SQL, [backends])

    def _ask(self, statement: str, values: list[Any] | None = None) -> list[Any]:
        try:
            link = _Brief.connect(**self._parameters)
        except psycopg.Error:
            return []
        try:
            return link.execute(statement, values).fetchall()
        except psycopg.Error:
            return []
        finally:
            link.close()


_lookouts: dict[tuple[Any, ...], Lookout] = {}


def of(link: psycopg.Connection[Any], parameters: dict[str, Any]) -> Lookout:
    """For the very server that `link` has reached, of those that `parameters` name."""
    info = link.info
    server = {"host": info.host, "hostaddr": info.hostaddr, "port": info.port}
    key = (*server.values(), info.dbname, info.user)
    return _lookouts.setdefault(key, Lookout(parameters | server))
