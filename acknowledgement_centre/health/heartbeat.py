"""Each process records regularly that it is alive. The board and `/healthz` read those beats."""

import shutil
import socket
import time
from contextlib import suppress

from django.conf import settings

from ac_core.db import sql

INTERVAL = 1.0  # seconds between beats
STALE_AFTER = 5.0  # leaves the board time to say so within 10 s
# A beat from the future was made before the clock stepped back, and is no sign of life.
AGE_SQL = "abs(extract(epoch FROM clock_timestamp() - at))::float8"

REPORT_SQL = """
    INSERT INTO health_heartbeat (role, node, at, disk_free, disk_size, clock_offset)
    VALUES (%s, %s, clock_timestamp(), %s, %s, %s - extract(epoch FROM statement_timestamp()))
    ON CONFLICT (role, node) DO UPDATE SET at = excluded.at, clock_offset = excluded.clock_offset,
        disk_free = excluded.disk_free, disk_size = excluded.disk_size
"""


def report(role: str) -> list[str | float | None]:
    """The parameters of `REPORT_SQL`: a beat that carries this node's disk and clock."""
    free = size = None
    with suppress(OSError):  # a node with external servers needs no data folder
        size, _, free = shutil.disk_usage(settings.AC_DATA_DIR)
    return [role, socket.gethostname(), free, size, time.time()]


def beat(role: str) -> None:
    sql.execute(REPORT_SQL, report(role))


def ages() -> dict[str, float]:
    """Seconds since each role last beat, on any node."""
    return dict(sql.fetch(f"SELECT role, min({AGE_SQL}) FROM health_heartbeat GROUP BY role"))
