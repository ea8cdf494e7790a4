"""Makes connections that give up on a frozen server, and on a standby that does not confirm."""

import logging
import threading
from functools import partial
from math import inf
from time import monotonic
from typing import Any, NoReturn

import psycopg
from psycopg.abc import PQGen
from psycopg.pq import TransactionStatus

from ac_core.db.backend import lookout, outages, standby
from ac_core.db.backend.outages import Outage

log = logging.getLogger(__name__)

LOOK_AFTER = 2.0  # seconds of silence; a commit is given up at the second look
GIVE_UP_AFTER = 7.0  # seconds in which the server has not shown that it is at work for us
_SLOW_FAILURE = 1.0

# A machine that vanishes closes no connection, so the server gives up on us after about 10 s, and
# frees our locks. What DATABASE_URL sets wins. PgBouncer refuses these as start-up options.
SESSION_SQL = """
    SELECT pg_backend_pid(), current_setting('transaction_read_only')::bool,
        count(set_config(name, wanted, false))
    FROM pg_settings JOIN (VALUES
        ('tcp_keepalives_idle', '4'), ('tcp_keepalives_interval', '2'),
        ('tcp_keepalives_count', '3'), ('tcp_user_timeout', '10000')
    ) AS ours (name, wanted) USING (name)
    WHERE source <> 'client'
"""


class Connection(psycopg.Connection[Any]):
    read_only_server = False
    _parameters: dict[str, Any]
    _backend = 0  # behind a pooler, libpq knows only a number that the pooler made up
    writes_held = False  # by us, while the standby is missing
    _unconfirmed = False
    _commit_began = inf
    commit_limit = inf  # seconds; for a process whose clients wait, even if a slow commit would end

    def commit(self) -> None:
        self._commit_began = monotonic()
        try:
            super().commit()
        finally:
            self._commit_began = inf

    def follow_standby(self) -> None:
        """Makes writes fail at once while the standby is missing. Reading goes on."""
        held = standby.missing.is_set()
        if held != self.writes_held and self.autocommit and self._is_idle():
            self.execute(f"SET default_transaction_read_only TO {'on' if held else 'DEFAULT'}")
            self.writes_held = held

    def wait(self, gen: PQGen[Any], interval: float = 0.1, timeout: float | None = None) -> Any:
        """Every exchange with the server passes through here."""
        self._unconfirmed = False
        try:
            result = super().wait(self._watched(gen), interval, timeout)
        except psycopg.errors.ReadOnlySqlTransaction as error:
            self.read_only_server |= not self.writes_held
            raise Outage(outages.NO_STANDBY if self.writes_held else outages.READ_ONLY) from error
        if self._unconfirmed:
            raise Outage(outages.IN_DOUBT)
        return result

    def _begin_session(self, parameters: dict[str, Any]) -> None:
        self._parameters = parameters
        self.add_notice_handler(self._notice)
        self.autocommit = True
        self._backend, self.read_only_server, _ = self.execute(SESSION_SQL).fetchall()[0]

    def _notice(self, notice: psycopg.errors.Diagnostic) -> None:
        self._unconfirmed |= outages.is_unconfirmed(notice)

    def _is_idle(self) -> bool:
        return self.pgconn.transaction_status == TransactionStatus.IDLE

    def _watched(self, exchange: PQGen[Any]) -> PQGen[Any]:
        silence = None
        try:
            wanted = next(exchange)
            while True:
                if ready := (yield wanted):
                    silence = None
                elif not self._is_idle():  # or it awaits notifications, not an answer
                    silence = silence or _Silence(self)
                    silence.consider()
                wanted = exchange.send(ready)
        except StopIteration as end:
            return end.value


class _Silence:
    """One stretch of time in which a connection hears nothing."""

    def __init__(self, link: Connection) -> None:
        self._link, self._lookout = link, lookout.of(link, link._parameters)
        self._looked_at = self._assured_at = monotonic()
        self._before = lookout.Sighting()

    def consider(self) -> None:
        if monotonic() - self._looked_at < LOOK_AFTER:
            return
        backend, before, seen = self._link._backend, self._before, self._lookout.look()
        self._before, self._looked_at = seen, monotonic()
        no_progress = backend in before.awaiting_standby and (
            seen.replicated_to == before.replicated_to
        )
        if backend in seen.awaiting_standby and (no_progress or standby.missing.is_set()):
            if not standby.missing.is_set():
                log.warning("No synchronous standby confirms commits. Writes fail until one does.")
            standby.missing.set()
            doubt_standby(self._link._parameters)
            self._lookout.end_wait(backend)
            self._give_up(outages.IN_DOUBT)
        overdue = self._looked_at - self._link._commit_began > self._link.commit_limit
        if overdue and backend in seen.awaiting_standby | seen.awaiting_disk:
            self._lookout.end_wait(backend)
            self._give_up(outages.IN_DOUBT)
        if backend in seen.backends:
            self._assured_at = self._looked_at
        elif self._looked_at - self._assured_at > GIVE_UP_AFTER:
            _unreachable.set()
            self._give_up(outages.NOT_ANSWERING)

    def _give_up(self, reason: str) -> NoReturn:
        self._link.pgconn.finish()
        raise Outage(reason)


_unreachable = threading.Event()
_reaching = threading.Lock()


def connect(**parameters: Any) -> Connection:
    """While connecting takes long and fails, one thread tries, and the others fail at once."""
    if not _unreachable.is_set():
        return _connect(parameters)
    if not _reaching.acquire(blocking=False):
        raise Outage(outages.NOT_ANSWERING)
    try:
        return _connect(parameters)
    finally:
        _reaching.release()


def doubt_standby(parameters: dict[str, Any]) -> None:
    """Finds out in the background whether commits return, and holds writes back if not."""
    standby.try_until_confirmed(partial(connect, **parameters))


def _connect(parameters: dict[str, Any]) -> Connection:
    started = monotonic()
    try:
        link = _to_primary(parameters)
    except psycopg.OperationalError:
        (_unreachable.set if monotonic() - started > _SLOW_FAILURE else _unreachable.clear)()
        raise
    try:
        link._begin_session(parameters)
    except BaseException:
        link.close()
        raise
    _unreachable.clear()
    return link


def _to_primary(parameters: dict[str, Any]) -> Connection:
    """Takes a primary that only reads if none writes, so that pages can still be read."""
    started = monotonic()
    try:
        return Connection.connect(**parameters)
    except psycopg.OperationalError as error:
        took = monotonic() - started
        if parameters.get("target_session_attrs") != "read-write" or took > _SLOW_FAILURE:
            raise
        any_primary: dict[str, Any] = parameters | {"target_session_attrs": "primary"}
        try:
            return Connection.connect(**any_primary)
        except psycopg.OperationalError:
            raise error from None
