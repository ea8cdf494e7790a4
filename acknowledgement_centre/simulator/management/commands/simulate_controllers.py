import shutil
import signal
import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, InterfaceError, connection

from acknowledgement_centre.simulator.bsc.demo_links import Fleet, add_links
from acknowledgement_centre.simulator.live import broadcast_file

_TEND_EVERY = 3  # seconds
_LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "127.0.0.1"}


class Command(BaseCommand):
    help = "Plays the BSCs of the demo railway, over CBSP."
    requires_system_checks = []

    def handle(self, **_: Any) -> None:
        if not settings.AC_DEMO:
            raise CommandError(
                f"No demo runs on {settings.AC_DATA_DIR}, and a real cell must never be confirmed "
                "by a simulator. Set AC_DATA_DIR to a demo's folder."
            )
        real = settings.AC_DEMO_CONTROLLERS == "osmo-bsc"
        if real and not shutil.which("osmo-bsc"):
            self._say("No BSC is played: osmo-bsc is missing. Run apt-get install osmo-bsc.")
            signal.pause()  # to exit would only have us started again
        host, port = settings.AC_CBSP_ADDRESS
        if ":" in (host := _LOOPBACK_FOR.get(host, host)):
            self._say("The demo's BSCs dial by IPv4. Give AC_CBSP_ADDRESS such an address.")
        fleet = Fleet((host, port), real, self._say)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            try:
                while True:
                    try:
                        add_links()
                        fleet.tend()
                    except (DatabaseError, InterfaceError):
                        connection.close()  # the BSCs play on while the database is away
                    broadcast_file.write(settings.AC_DATA_DIR, fleet.on_air())
                    time.sleep(_TEND_EVERY)
            finally:
                fleet.stop()

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
