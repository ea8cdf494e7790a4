"""Tells the boards through Redis that there are new events. A lost wake-up only delays them.

Both ends run in threads of their own, on sockets that time out. The channel layer would wait
without limit for a machine that has vanished, even to close its connection.
"""

import asyncio
import logging
import secrets
import threading
import time
from collections.abc import Callable
from functools import partial

from channels.layers import get_channel_layer
from django.conf import settings
from redis import Redis
from redis.backoff import NoBackoff
from redis.client import PubSub
from redis.retry import Retry

log = logging.getLogger(__name__)

GROUP = "board"
_CHANNEL = f"asgi__group__{GROUP}"  # the channel layer's name for it, which older nodes use
_PATIENCE = 2.0  # seconds, for each connection and each answer
# Redis's name is looked up this often, so that both ends follow it to a spare.
_LOOK_UP_EVERY = 3.0


def _connect() -> Redis:
    return Redis.from_url(
        settings.REDIS_URL,
        socket_timeout=_PATIENCE,
        socket_connect_timeout=_PATIENCE,
        retry=Retry(NoBackoff(), 0),
    )


class Waker:
    """`wake` returns at once, whatever the state of Redis."""

    def __init__(self) -> None:
        self._wanted = threading.Event()
        threading.Thread(target=self._run, name="waker", daemon=True).start()

    def wake(self) -> None:
        self._wanted.set()

    def _run(self) -> None:
        failing = False
        while self._wanted.wait():
            try:
                self._publish_for_a_while()
                failing = False
            except Exception as error:
                if not failing:
                    log.warning("Boards must poll until Redis is back: %r", error)
                failing = True
                self._wanted.clear()

    def _publish_for_a_while(self) -> None:
        message = get_channel_layer().serialize({"type": "events.appended"})
        until = time.monotonic() + _LOOK_UP_EVERY
        with _connect() as redis:
            while (left := until - time.monotonic()) > 0 and self._wanted.wait(left):
                self._wanted.clear()
                redis.publish(_CHANNEL, message)


async def listen(wake: Callable[[], None]) -> None:
    """Runs until cancelled, and subscribes again whenever Redis has been away."""
    loop, stop = asyncio.get_running_loop(), threading.Event()
    arguments = partial(loop.call_soon_threadsafe, wake), stop
    threading.Thread(target=_listen, args=arguments, name="wake-ups", daemon=True).start()
    try:
        await loop.create_future()
    finally:
        stop.set()


def _listen(wake: Callable[[], object], stop: threading.Event) -> None:
    probe, reported = f"{_CHANNEL}__probe__{secrets.token_hex(8)}", False
    while not stop.is_set():
        try:
            with _connect() as redis, redis.pubsub() as subscription:
                subscription.subscribe(_CHANNEL, probe)
                while not stop.is_set():
                    _relay(subscription, probe, wake)
                    reported = False
        except Exception:
            if not (reported or stop.is_set()):
                log.warning("Redis does not answer. Boards are updated once a second meanwhile.")
            reported = True
            stop.wait(1)


def _relay(subscription: PubSub, probe: str, wake: Callable[[], object]) -> None:
    """Relays wake-ups for a while, and raises if a probe sent on a new connection never comes.

    A dead subscription looks the same as a quiet one, and so does one to a Redis that was replaced.
    """
    with _connect() as redis:
        redis.publish(probe, "")
    until, alive = time.monotonic() + _LOOK_UP_EVERY, False
    while (left := until - time.monotonic()) > 0:
        if message := subscription.get_message(timeout=left):
            if message["channel"] == probe.encode():
                alive = True  # or newly subscribed, which the first probe may have overtaken
            else:
                wake()
    if not alive:
        raise TimeoutError
