import asyncio
import signal
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from ac_core.processes import watchdog
from acknowledgement_centre.health import heartbeat
from sectors.node.gsup import process
from sectors.node.updates import transport_settings

# Seconds. Ends us before our lock is freed: osmo-hlr routes only to an entity's first connection.
FROZEN = 25


class Command(BaseCommand):
    help = "Is the external USSD entity of the osmo-hlr at AC_GSUP_ADDRESS."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.AC_GSUP_ADDRESS:
            raise CommandError("Set AC_GSUP_ADDRESS to the HLR's address, such as 127.0.0.1:4222.")
        transport_settings.check()
        watchdog.end_if_frozen(FROZEN)
        asyncio.run(_serve())


async def _serve() -> None:
    serving = asyncio.create_task(process.serve(heartbeat.beat))
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, serving.cancel)
    with suppress(asyncio.CancelledError):
        await serving
