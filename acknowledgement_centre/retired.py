"""Released names that the product no longer uses. `ac_core.moved` serves them at their old paths.

Nothing in the product may import this module.
"""

import asyncio
import logging
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from django.db import Error

from ac_core.db.locks import Lock
from ac_core.db.sql import execute, fetch
from ac_core.webhooks import Answer, new_session, post_on
from acknowledgement_centre.calls.reconstruction.facts import Position, Window
from acknowledgement_centre.calls.reconstruction.presence import Presence
from sectors.broadcast.reconcile.inputs import standing
from sectors.node.updates.wakeup import WAKE_SQL

logger = logging.getLogger("sectors.node.sending")

MIGRATION_LOCK = Lock.MIGRATION.value
SCHEDULER_LOCK = Lock.SCHEDULER.value
SHUNTING_EMERGENCY = "599"
FIX_EVERY = timedelta(0)  # the least time between two fixes: every report is stored
BEAT_SQL = """
    INSERT INTO health_heartbeat (role, node, at) VALUES (%s, %s, clock_timestamp())
    ON CONFLICT (role, node) DO UPDATE SET at = excluded.at
"""


def post_webhook(url: str, secret: str, message_id: str, payload: Any, timeout: float) -> Answer:
    """One attempt, for code without an event loop. See `webhooks.post_on`."""

    async def once() -> Answer:
        async with new_session() as session:
            return await post_on(session, url, secret, message_id, payload, timeout)

    return asyncio.run(once())


def fetch_rows(sql: str, *params: Any) -> list[Any]:
    return fetch(sql, params)


def bsc_has_news(key: int) -> bool:
    return standing(key).has_news


def wake_update_senders() -> None:
    """Best effort, since senders also poll. Inside a transaction, it takes effect at the commit."""
    try:
        execute(WAKE_SQL)
    except Error as error:
        logger.debug("The senders were not woken: %s", error)


def user_to_user_header(uui: bytes) -> str:
    return f"User-to-User: {uui.hex().upper()};encoding=hex;content=gsmr-uui\r\n"


# Presence by a radio's positions alone, without the tracks.

FRESH = timedelta(seconds=60)  # for so long, the last position counts as the present one
UNBROKEN = timedelta(seconds=120)  # the most that thinning alone leaves between two fixes
OLDEST = timedelta(minutes=15)  # as for the eREC node, an older position is not used


def presence(positions: Sequence[Position], window: Window) -> Presence:
    first, last = window.start.first, window.end.last
    near = around(positions, first, last)
    if not any(p.inside for p in near):
        known = window.trusted and covers(near, first, last)
        return Presence.OUTSIDE if known else Presence.UNKNOWN
    if not window.trusted:
        return Presence.PERHAPS
    # Wherever within its uncertainty the call lay, such a stay overlaps it.
    for since, until in stays(positions, lambda p: bool(p.inside)):
        if since <= window.end.first and until >= window.start.last:
            return Presence.INSIDE
    latest = near[-1]
    if latest.inside and window.start.last - FRESH <= latest.at <= window.end.first:
        return Presence.INSIDE
    return Presence.PERHAPS


def around(positions: Sequence[Position], first: datetime, last: datetime) -> list[Position]:
    """Those within the stretch, and the one on either side of it."""
    before = [p for p in positions if first - OLDEST <= p.at <= first][-1:]
    within = [p for p in positions if first < p.at < last]
    after = [p for p in positions if last <= p.at <= last + UNBROKEN][:1]
    return before + within + after


def covers(near: Sequence[Position], first: datetime, last: datetime) -> bool:
    """Whether these positions leave no part of the stretch to guesswork."""
    if not near or near[0].at > first or near[-1].at < last - FRESH:
        return False
    return all(_joined(one, other) for one, other in pairwise(near))


def stays(
    positions: Sequence[Position], holds: Callable[[Position], bool]
) -> list[tuple[datetime, datetime]]:
    """From the first to the last position of each unbroken run for which `holds` is true."""
    found: list[tuple[datetime, datetime]] = []
    previous = None
    for position in positions:
        if not holds(position):
            previous = None
            continue
        since = found.pop()[0] if previous and _joined(previous, position) else position.at
        found.append((since, position.at))
        previous = position
    return found


def _joined(one: Position, other: Position) -> bool:
    unmoved = (one.cell, one.sectors) == (other.cell, other.sectors)
    return other.at - one.at <= (OLDEST if unmoved else UNBROKEN)
