"""Claims updates, hands them to their transports, and records what came of them."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import NoReturn

from sectors.node.outbox import claims, outcomes
from sectors.node.outbox.claims import Attempt
from sectors.node.outbox.database import AWAY, Database, listening
from sectors.node.outbox.outcomes import AttemptResult
from sectors.node.updates.wakeup import CHANNEL

log = logging.getLogger(__name__)

Send = Callable[[Attempt], Awaitable[AttemptResult]]

WINDOW = 500  # attempts under way
_BATCH = 100
_POLL = 0.5  # seconds; finds retries, and makes up for a lost wake-up
_GATHER = 0.2  # a round costs nearly as much for one update as for a batch
_BREATHE = 0.02  # after a full batch
_PAUSE = 1.0


async def pump(senders: Mapping[str, Send], database: Database) -> NoReturn:
    """Sends updates until it is cancelled. Each sender must return within its attempt's timeout."""
    stirred = asyncio.Event()
    finished: list[tuple[Attempt, AttemptResult]] = []
    under_way: set[int] = set()

    async def listen() -> None:
        async with listening(CHANNEL) as link:
            async for _ in link.notifies():
                stirred.set()

    async def carry_out(attempt: Attempt) -> None:
        outcome = await _try(senders[attempt.transport], attempt)
        finished.append((attempt, outcome))
        under_way.discard(attempt.id)
        stirred.set()

    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(listen())
        while True:
            stirred.clear()
            if finished:
                batch, finished[:] = finished[:], []
                await database(outcomes.record, batch)
            room = min(_BATCH, WINDOW - len(under_way))
            claimed = await database(claims.claim, list(senders), room)
            for attempt in claimed:
                under_way.add(attempt.id)
                tasks.create_task(carry_out(attempt))
                stirred.set()  # more may be waiting
            await asyncio.sleep(_BREATHE if len(claimed) == room else _GATHER)
            with suppress(TimeoutError):
                async with asyncio.timeout(_POLL):
                    await stirred.wait()


async def _try(send: Send, attempt: Attempt) -> AttemptResult:
    if time.monotonic() > attempt.start_by:
        return outcomes.missed("The centre was too busy to send it in time.")
    try:
        return await send(attempt)
    except Exception:
        log.exception("Update %s could not be sent.", attempt.id)
        return outcomes.missed("The centre failed to send it; its log says why.")


async def despite_outages(work: Callable[[Database], Awaitable[None]]) -> NoReturn:
    """Starts `work` afresh, on a new connection, whenever the database went away."""
    while True:
        try:
            async with Database() as database:
                await work(database)
        except* AWAY as errors:
            log.info("Sector updates wait for the database: %s", errors.exceptions[0])
        await asyncio.sleep(_PAUSE)
