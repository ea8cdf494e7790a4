"""Whether this node could store a confirmation now. A proxy asks that with OPTIONS."""

import os
from datetime import UTC, datetime
from math import inf

from acknowledgement_centre.confirmations.sip import database
from acknowledgement_centre.health import heartbeat

OVERLOAD_LASTS = 1.0  # seconds after the last INVITE that was refused for want of time or room

_INSERT = """
    INSERT INTO confirmations_message (received_at, transport, peer, msisdn, raw, answer, fault)
    SELECT %s, 'sip-udp', '', '', %s, 'ACK', '' WHERE %s"""
_USUAL_SIZE = 1500


class Readiness:
    """Ready means proved so a moment ago. A fault that nobody foresaw therefore counts too."""

    def __init__(self) -> None:
        self._proved_at = self._overloaded_at = -inf
        self._failures = self._failures_overcome = 0
        self.refused = False  # since the status page was last told

    def ready(self, now: float) -> bool:
        return (
            self._failures == self._failures_overcome
            and now - self._proved_at <= heartbeat.INTERVAL + database.PATIENCE
            and now - self._overloaded_at > OVERLOAD_LASTS
        )

    def stored(self, now: float) -> None:
        self._proved_at, self._failures_overcome = now, self._failures

    def failed(self) -> None:
        self._failures += 1
        self.refused = True

    def overloaded(self, now: float) -> None:
        self._overloaded_at = now
        self.refused = True

    async def probe(self, connection: database.Connection, now: float) -> None:
        """Tries to write to the table of messages, and leaves nothing there. Raises what fails.

        Writing no row shows a lock, a missing right or a server that only reads. After a failure
        it takes a whole row, since a proxy sends no INVITE that could prove a recovery. The
        heartbeat before it has shown that a commit returns.
        """
        failures = self._failures
        doubted = failures != self._failures_overcome
        async with connection.transaction(force_rollback=True):
            await connection.execute("SET CONSTRAINTS ALL IMMEDIATE")
            raw = os.urandom(_USUAL_SIZE) if doubted else b""
            await connection.execute(_INSERT, [datetime.now(UTC), raw, doubted])
        self._proved_at = max(self._proved_at, now)
        self._failures_overcome = max(self._failures_overcome, failures)
