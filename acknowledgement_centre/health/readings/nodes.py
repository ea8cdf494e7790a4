"""What the heartbeats say about each machine."""

from dataclasses import dataclass
from itertools import groupby

from django.conf import settings

from ac_core.db import sql
from acknowledgement_centre.health.heartbeat import AGE_SQL
from acknowledgement_centre.health.status import ROLES, SINCE_START_SQL

# These beat wherever they run. Any other role may be silent on a node because it stands by.
SIDE_BY_SIDE = {"sip", "hep", "worker"}
REFUSING = "sip-refusing"  # the role that a listener also beats in while it answers NACK-1
_REFUSING_SQL = f"SELECT node FROM health_heartbeat WHERE role = %s AND {AGE_SQL} < 30 ORDER BY 1"
_BEATS_SQL = f"""
    SELECT node, role, {AGE_SQL}, clock_offset, disk_free, disk_size
    FROM health_heartbeat
    WHERE role = ANY(%(roles)s) AND at >= now() - interval '7 days' AND {SINCE_START_SQL}
    ORDER BY node, role
"""


@dataclass(frozen=True, slots=True)
class Process:
    role: str
    age: float
    state: str  # working, stopped, or "standing by or stopped"


@dataclass(frozen=True, slots=True)
class Node:
    name: str
    processes: list[Process]
    clock_offset: float | None
    disk_free: int | None
    disk_size: int | None


def refusing() -> list[str]:
    return [node for (node,) in sql.fetch(_REFUSING_SQL, [REFUSING])]


def known() -> list[Node]:
    start = settings.AC_STARTED_AT or "-infinity"
    beats = sql.fetch(_BEATS_SQL, {"roles": list(ROLES), "start": start})
    working = {role for _, role, age, *_ in beats if age <= ROLES[role]}
    nodes = []
    for name, rows in groupby(beats, lambda row: row[0]):
        processes, offsets, disks = [], [], []
        for _, role, age, offset, free, size in rows:
            if age > ROLES[role]:
                spare = role in working - SIDE_BY_SIDE
                processes.append(
                    Process(role, age, "standing by or stopped" if spare else "stopped")
                )
                continue
            processes.append(Process(role, age, "working"))
            offsets += [] if offset is None else [offset]
            disks += [(free, size)] if size else []
        free, size = min(disks) if disks else (None, None)
        # A beat that was delayed makes its clock look behind, so the greatest offset is the best.
        nodes.append(Node(name, processes, max(offsets, default=None), free, size))
    return nodes
