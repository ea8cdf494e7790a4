"""Listens for the interpreter's wake-ups. They only save time: losing them loses no event."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from channels.layers import DEFAULT_CHANNEL_LAYER, channel_layers

GROUP = "board"
_PROBE_EVERY = 1.0
_SILENT_AFTER = 4.0

log = logging.getLogger(__name__)


async def listen(wake: Callable[[], None]) -> None:
    """Runs until cancelled, and subscribes again whenever Redis has been away."""
    layer = channel_layers.make_backend(DEFAULT_CHANNEL_LAYER)  # our own, since we flush it
    reported = False
    while True:
        try:
            async with asyncio.timeout(_SILENT_AFTER) as deadline, asyncio.TaskGroup() as tasks:
                channel = await layer.new_channel()
                await layer.group_add(GROUP, channel)
                tasks.create_task(_probe(layer, channel))
                while True:
                    message = await layer.receive(channel)
                    deadline.reschedule(asyncio.get_running_loop().time() + _SILENT_AFTER)
                    reported = False
                    if message["type"] != "probe":
                        wake()
        except Exception:
            if not reported:
                log.warning("Redis does not answer. Boards are updated once a second meanwhile.")
            reported = True
        finally:
            with suppress(Exception):
                await layer.flush()
        await asyncio.sleep(_PROBE_EVERY)


async def _probe(layer: Any, channel: str) -> None:
    """A dead subscription is as silent as a quiet railway, so we write to ourselves."""
    while True:
        await layer.send(channel, {"type": "probe"})
        await asyncio.sleep(_PROBE_EVERY)
