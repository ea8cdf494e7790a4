import signal
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from ac_core.addresses import written
from ac_core.processes import failover, watchdog
from acknowledgement_centre.health import heartbeat
from sectors.broadcast.link import process
from sectors.broadcast.link.peer import in_words

SILENCE = 30  # seconds, after which the database frees our BSCs for another node
FROZEN = 25  # ends us before that: a BSC keeps to its one connection while it is open


class Command(BaseCommand):
    help = "Holds the CBSP links to the BSCs, and listens on AC_CBSP_ADDRESS."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            listener = process.bind(settings.AC_CBSP_ADDRESS)
        except OSError as error:
            raise CommandError(
                f"Cannot listen for CBSP on {written(settings.AC_CBSP_ADDRESS)}: "
                f"{in_words(error)}. Set AC_CBSP_ADDRESS to a free address."
            ) from None
        failover.limit_silence(SILENCE)
        watchdog.end_if_frozen(FROZEN)
        signals: list[int] = []
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda received, _: signals.append(received))
        with listener:
            process.serve(listener, lambda: heartbeat.beat("cbsp"), lambda: bool(signals))
