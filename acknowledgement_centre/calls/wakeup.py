"""Tells the boards through Redis that there are new events. A lost wake-up only delays them."""

import asyncio
import logging
import threading

from channels.layers import get_channel_layer

log = logging.getLogger(__name__)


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
                sending = layer.group_send("board", {"type": "events.appended"})
                loop.run_until_complete(asyncio.wait_for(sending, timeout=2))
                failing = False
            except Exception as error:
                if not failing:
                    log.warning("Boards must poll until Redis is back: %r", error)
                failing = True
