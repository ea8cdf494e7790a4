"""Whether each part of the centre works now."""

from typing import cast

import redis
from django.conf import settings
from django.db import Error, connection
from redis.backoff import NoBackoff
from redis.retry import Retry

from ac_core.db import sql
from ac_core.db.backend import outages
from ac_core.db.backend.base import DatabaseWrapper
from acknowledgement_centre.health.heartbeat import AGE_SQL, STALE_AFTER

OK, UNKNOWN, NOT_ANSWERING = "ok", "unknown", "not answering"
READ_ONLY, NO_STANDBY = "read-only", "waiting for a synchronous standby"
_DATABASE_STATES = {"": OK, outages.READ_ONLY: READ_ONLY, outages.NO_STANDBY: NO_STANDBY}
# Seconds of silence that each role is allowed. A feature with a process of its own adds a line.
ROLES = {
    "sip": STALE_AFTER,
    "interpreter": STALE_AFTER,
    "worker": 15.0,
    "cbsp": STALE_AFTER,
}
if settings.AC_GSUP_ADDRESS:
    ROLES["gsup"] = STALE_AFTER
if settings.AC_HEP_ADDRESS:
    ROLES["hep"] = STALE_AFTER
# Once the clock has stepped back to before the start, new beats are older than the start.
SINCE_START_SQL = "(at >= %(start)s::timestamptz OR clock_timestamp() < %(start)s::timestamptz)"
AGES_SQL = f"""
    SELECT role, min({AGE_SQL}) FROM health_heartbeat WHERE {SINCE_START_SQL} GROUP BY role
"""


def parts() -> dict[str, str]:
    """Each part's name, with `OK` or what is wrong."""
    try:
        database = _DATABASE_STATES[cast(DatabaseWrapper, connection).write_fault()]
        ages = ages_since_start()
    except Error:
        database = NOT_ANSWERING
    if database != OK:  # no heartbeat can be stored
        return {"database": database, "redis": _redis()} | dict.fromkeys(ROLES, UNKNOWN)
    beats = {role: _judge(ages.get(role), limit) for role, limit in ROLES.items()}
    return {"database": OK, "redis": _redis()} | beats


def peers() -> dict[str, str]:
    """The state of external systems. The centre counts as ready without them."""
    if not settings.AC_GSUP_ADDRESS:
        return {}
    try:
        connected = ages_since_start().get("hlr", float("inf")) <= STALE_AFTER
    except Error:
        return {"hlr": UNKNOWN}
    return {"hlr": OK if connected else "not connected"}


def ages_since_start() -> dict[str, float]:
    """Seconds since each role's last beat. Beats from before this start are ignored."""
    return dict(sql.fetch(AGES_SQL, {"start": settings.AC_STARTED_AT or "-infinity"}))


def _judge(age: float | None, limit: float) -> str:
    if age is None:
        return "not started"
    return OK if age <= limit else f"silent for {age:.0f} s"


def _redis() -> str:
    try:
        with redis.Redis.from_url(
            settings.REDIS_URL,
            socket_timeout=2,
            socket_connect_timeout=2,
            retry=Retry(NoBackoff(), 0),
        ) as client:
            client.ping()
    except (redis.RedisError, ValueError):
        return NOT_ANSWERING
    return OK
