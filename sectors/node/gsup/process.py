"""Holds the link to the HLR, or stands by while another process does."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial

from ac_core.db import sql
from ac_core.db.locks import Lock
from sectors.node.gsup.entity import Entity
from sectors.node.models.registry import Transport
from sectors.node.outbox.database import Database
from sectors.node.outbox.sender import despite_outages, pump

_THREADS = 4
_BEAT = 1.0  # seconds


async def serve(beat: Callable[[str], None]) -> None:
    """Calls `beat` with "gsup" while it lives, and with "hlr" while the link is up."""
    await despite_outages(partial(_work, beat))


async def _work(beat: Callable[[str], None], database: Database) -> None:
    """Waits for the lock, then runs the link.

    A database error loses the lock, and ends the link.
    """
    while not await database(_claim_link):
        await database(beat, "gsup")
        await asyncio.sleep(_BEAT)
    async with AsyncExitStack() as stack:
        entity = Entity([await stack.enter_async_context(Database()) for _ in range(_THREADS)])
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(entity.run())
            tasks.create_task(pump({Transport.GSUP: entity.notify}, database))
            while True:
                await database(beat, "gsup")
                if entity.up:
                    await database(beat, "hlr")
                await asyncio.sleep(_BEAT)


def _claim_link() -> bool:
    # Frees the link for another node if we freeze. This session otherwise beats every second.
    sql.execute("SET idle_session_timeout = '30s'")
    return bool(sql.fetch("SELECT pg_try_advisory_lock(%s, 0)", [Lock.HLR_LINK])[0][0])
