"""Processes say that they are alive; the board and `/healthz` ask."""

import socket

from django.db import connection

INTERVAL = 1.0  # seconds between beats
STALE_AFTER = 5.0  # leaves the board time to say so within 10 s

BEAT_SQL = """
    INSERT INTO health_heartbeat (role, node, at) VALUES (%s, %s, clock_timestamp())
    ON CONFLICT (role, node) DO UPDATE SET at = excluded.at
"""


def beat(role: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(BEAT_SQL, [role, socket.gethostname()])


def ages() -> dict[str, float]:
    """Seconds since each role last beat, on any node."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT role, extract(epoch FROM clock_timestamp() - max(at))::float8"
            " FROM health_heartbeat GROUP BY role"
        )
        return dict(cursor.fetchall())
