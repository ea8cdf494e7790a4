"""Against real servers, of which the spare takes the name of the first."""

import asyncio
import signal
from contextlib import contextmanager
from pathlib import Path

import pytest
from redis import Redis

from ac_core.processes.children import finish
from acknowledgement_centre.calls.board import wakeups
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from acknowledgement_centre.launcher.embedded.valkey import Valkey
from tests.support import wait_for


@contextmanager
def server():
    with scratch_folder() as folder:
        valkey = Valkey(folder / "log", folder)
        process = valkey.start()
        try:
            wait_for(valkey.ready)
            yield process, Path(valkey.url.removeprefix("unix://"))
        finally:
            process.send_signal(signal.SIGKILL)
            finish(process, patience=60)


@pytest.mark.parametrize("first_is", [signal.SIGSTOP, signal.SIGCONT], ids=["frozen", "running"])
def test_wake_ups_follow_the_name_to_a_spare(settings, first_is):
    async def pass_through(waker, woken, socket):
        """Returns once both ends use this server."""
        with Redis(unix_socket_path=str(socket)) as redis, redis.pubsub() as witness:
            witness.subscribe("asgi__group__board")
            while redis.pubsub_numsub("asgi__group__board")[0][1] < 2:
                await asyncio.sleep(0.1)
            await asyncio.sleep(0.2)
            woken.clear()
            while not (witness.get_message(ignore_subscribe_messages=True) and woken.is_set()):
                waker.wake()
                await asyncio.sleep(0.1)

    async def run():
        waker, woken = wakeups.Waker(), asyncio.Event()
        listening = asyncio.create_task(wakeups.listen(woken.set))
        await asyncio.wait_for(pass_through(waker, woken, first_socket), 30)
        first.send_signal(first_is)
        waker.wake()
        await asyncio.sleep(0.5)
        name.unlink()
        name.symlink_to(spare_socket)
        await asyncio.wait_for(pass_through(waker, woken, spare_socket), 30)
        listening.cancel()

    with server() as (first, first_socket), server() as (_, spare_socket):
        name = first_socket.with_name("name")
        name.symlink_to(first_socket)
        settings.REDIS_URL = f"unix://{name}"
        asyncio.run(run())
