"""Everything that monitoring measures, read once. No query here walks a large table."""

import re
from dataclasses import dataclass, field

from ac_core.db import sql
from acknowledgement_centre.health import status
from acknowledgement_centre.health.readings import (
    deliveries,
    mirror,
    nodes,
    switches,
    task_runs,
    time_stamps,
    unreadable,
)
from sectors.broadcast.current_state import Reach
from sectors.broadcast.troubles import Trouble, troubles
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
        {_AGE_OF.format(_OLDEST_UNSEALED)},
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
    alarm_channels: list[deliveries.AlarmChannel] = field(default_factory=list)
    update_faults: dict[str, str] = field(default_factory=dict)
    bscs: dict[str, Reach] = field(default_factory=dict)
    broadcast: list[Trouble] = field(default_factory=list)
    tasks: list[task_runs.Run] = field(default_factory=list)
    refusing: list[str] = field(default_factory=list)  # nodes whose SIP listener cannot store

    @property
    def writable(self) -> bool:
        """If not, nothing that the processes report through the database is current."""
        return self.parts["database"] == status.OK


def take() -> Readings:
    pending, sealing_lag, names, standbys = sql.fetch(_SQL)[0]
    parts = status.parts()
    return Readings(
        parts=parts,
        peers=status.peers(),
        nodes=nodes.known() if parts["database"] == status.OK else [],
        switches=switches.heard(),
        pending=pending,
        interpreter_lag=interpreter_lag(),
        sealing_lag=sealing_lag,
        standbys_required=standbys_required(names),
        standbys=standbys,
        feeds=liveness.health(),
        authority=time_stamps.authority(),
        mirrored=mirror.counts(),
        misread=unreadable.switches(),
        alarm_channels=deliveries.alarm_channels(),
        update_faults=deliveries.update_faults(),
        bscs=deliveries.bscs(),
        broadcast=troubles(),
        tasks=task_runs.latest(),
        refusing=nodes.refusing(),
    )


def interpreter_lag() -> float:
    return float(sql.fetch(f"SELECT {_AGE_OF.format(_OLDEST_PENDING)}")[0][0])


def standbys_required(names: str) -> int:
    """Reads PostgreSQL's synchronous_standby_names: "a, b" asks for one, "ANY 2 (a, b)" for two."""
    counted = re.match(r"\s*(?:any|first)?\s*(\d+)\s*\(", names, re.IGNORECASE)
    return int(counted[1]) if counted else int(bool(names.strip()))
