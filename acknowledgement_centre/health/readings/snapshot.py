"""Everything that monitoring measures, read once. No query here walks a large table."""

import re
from dataclasses import dataclass, field

from ac_core.db import sql
from acknowledgement_centre.health import status
from acknowledgement_centre.health.readings import mirror, nodes, switches, time_stamps, unreadable
from sectors.trains.feeds import liveness

_AGE_OF = """coalesce((
    SELECT greatest(0, extract(epoch FROM clock_timestamp() - stored_at))::float8
    FROM confirmations_message WHERE id = ({})), 0)
"""
_OLDEST_PENDING = "SELECT min(message_id) FROM confirmations_pending"
_OLDEST_UNSEALED = """
    SELECT min(id) FROM confirmations_message
    WHERE id > (SELECT coalesce(max(through), 0) FROM confirmations_seal)
"""
# Without pg_monitor, PostgreSQL lists the standbys but hides their state.
_SQL = f"""
    SELECT (SELECT count(*) FROM confirmations_pending),
        {_AGE_OF.format(_OLDEST_PENDING)}, {_AGE_OF.format(_OLDEST_UNSEALED)},
        current_setting('synchronous_standby_names'),
        (SELECT count(*) FROM pg_stat_replication WHERE sync_state IS NULL
            OR (sync_state IN ('sync', 'quorum') AND state = 'streaming'))
"""


@dataclass(frozen=True, slots=True)
class Readings:
    parts: dict[str, str]
    peers: dict[str, str]
    nodes: list[nodes.Node]
    switches: list[switches.Heard]
    pending: int
    interpreter_lag: float  # seconds that the oldest message has waited
    sealing_lag: float
    standbys_required: int
    standbys: int
    feeds: list[liveness.FeedHealth] = field(default_factory=list)
    misread: list[unreadable.Misread] = field(default_factory=list)
    mirrored: list[mirror.Count] = field(default_factory=list)
    authority: time_stamps.Authority | None = None


def take() -> Readings:
    pending, interpreter_lag, sealing_lag, names, standbys = sql.fetch(_SQL)[0]
    return Readings(
        parts=status.parts(),
        peers=status.peers(),
        nodes=nodes.known(),
        switches=switches.heard(),
        pending=pending,
        interpreter_lag=interpreter_lag,
        sealing_lag=sealing_lag,
        standbys_required=standbys_required(names),
        standbys=standbys,
        feeds=liveness.health(),
        authority=time_stamps.authority(),
        mirrored=mirror.counts(),
        misread=unreadable.switches(),
    )


def standbys_required(names: str) -> int:
    """Reads PostgreSQL's synchronous_standby_names: "a, b" asks for one, "ANY 2 (a, b)" for two."""
    counted = re.match(r"\s*(?:any|first)?\s*(\d+)\s*\(", names, re.IGNORECASE)
    return int(counted[1]) if counted else int(bool(names.strip()))
