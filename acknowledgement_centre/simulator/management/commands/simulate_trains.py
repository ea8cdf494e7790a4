import asyncio
import errno
import threading
import time
from contextlib import closing, suppress
from random import Random
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from ac_core.addresses import reachable, written
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.simulator.live import broadcast_file
from acknowledgement_centre.simulator.live.network import Endpoints, connected
from acknowledgement_centre.simulator.staging import storing, unfinished_calls
from acknowledgement_centre.simulator.world import Emergencies, World, populate

_STEP = 1  # second
_HISTORY_SEED = 1


class Command(BaseCommand):
    help = "Runs the demo's trains, their radios and their USSD gateway. `up --demo` starts it."
    requires_system_checks = []

    def handle(self, **_: Any) -> None:
        port = urlsplit(settings.AC_USSD_WEBHOOK_URL).port
        if not (settings.AC_DEMO and settings.AC_DEMO_GATEWAY_TOKEN and port):
            raise CommandError(
                f"No demo runs on {settings.AC_DATA_DIR}, and simulated trains must never enter "
                "a real registry. Start one with `ackcentre up --demo`."
            )
        centre = Endpoints(
            f"http://{written(reachable(settings.AC_HTTP_ADDRESS))}",
            settings.AC_DEMO_GATEWAY_TOKEN,
            reachable(settings.AC_SIP_ADDRESS),
            port,
            settings.AC_USSD_WEBHOOK_SECRET,
            erec_layout(),
        )
        if storing.stage_once():
            storing.store_history(Random(_HISTORY_SEED))
            self._say("Six simulated cases are on the board. See docs/development/simulator.md.")
        connection.close()
        # The trains do not wait for their past.
        threading.Thread(target=self._store_month, name="month", daemon=True).start()
        try:
            with suppress(KeyboardInterrupt):
                asyncio.run(self._run(centre))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
            raise CommandError(
                f"The demo's trains are running already: port {port} is in use."
            ) from None

    def _store_month(self) -> None:
        with closing(connection):
            if storing.store_month_once(Random(_HISTORY_SEED)):
                self._say("A month of simulated calls is stored. See Statistics and Search.")

    async def _run(self, centre: Endpoints) -> None:
        world = populate(World(None, time.time()))
        emergencies = Emergencies(world)
        async with connected(world, centre, self._say) as network:
            # Only now: the webhook's port is ours, so no other simulator is playing those calls.
            await asyncio.to_thread(_end_leftovers)
            while True:
                await asyncio.sleep(_STEP)
                world.on_air = broadcast_file.read(settings.AC_DATA_DIR)
                network.step()
                if call := emergencies.step():
                    self._say(
                        f"Simulated call {call.gc_ref} for sector {call.identity}: "
                        f"{len(call.joined)} joined, {len(call.declined)} stayed out."
                    )

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()


def _end_leftovers() -> None:
    with closing(connection):
        unfinished_calls.end_running_calls()
