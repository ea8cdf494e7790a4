"""Tells the boards through Redis that there are new events. A lost wake-up only delays them."""

import asyncio
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from channels.layers import DEFAULT_CHANNEL_LAYER, channel_layers, get_channel_layer

log = logging.getLogger(__name__)

GROUP = "board"
_PROBE_EVERY = 1.0
_SILENT_AFTER = 4.0


class Waker:
    """Sends from a thread of its own, so that a dead or frozen Redis holds up nobody."""

    def __init__(self) -> None:
        self._wanted = threading.Event()
        threading.Thread(target=self._run, name="waker", daemon=True).start()

    def wake(self) -> None:
        self._wanted.set()

    def _run(self) -> None:
        loop, layer, failing = asyncio.new_event_loop(), get_channel_layer(), False
        while self._wanted.wait():
            self._wanted.clear()
            try:
                sending = layer.group_send(GROUP, {"type": "events.appended"})
                loop.run_until_complete(asyncio.wait_for(sending, timeout=2))
                failing = False
            except Exception as error:
                if not failing:
                    log.warning("Boards must poll until Redis is back: %r", error)
                failing = True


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
    """Publishes to our own subscription, because a dead one looks the same as a quiet one."""
    while True:
        await layer.send(channel, {"type": "probe"})
        await asyncio.sleep(_PROBE_EVERY)
