from typing import Any

import uvloop
from django.core.exceptions import ImproperlyConfigured
from django.core.management.base import BaseCommand, CommandError

from ac_core.processes import memory, priority, watchdog
from acknowledgement_centre.confirmations.sip.arrivals import host_port
from acknowledgement_centre.confirmations.sip.listener import serve
from acknowledgement_centre.confirmations.sip.options import Options
from acknowledgement_centre.confirmations.sip.sockets import bind

# Seconds. On waking we would date what has queued up too late, and a radio that has since tried
# another node would count twice: attempts must agree within 9.5 s (docs/reference/correlation.md).
FROZEN = 8


class Command(BaseCommand):
    help = "Receives confirmations by SIP over UDP and TCP, on AC_SIP_ADDRESS."
    requires_system_checks: list[str] = []  # they would load the whole web application

    def handle(self, *args: Any, **kwargs: Any) -> None:
        try:
            options = Options.from_settings()
        except ImproperlyConfigured as error:
            raise CommandError(error) from None
        where = host_port(*options.address)
        try:
            udp, tcp = bind(options.address)
        except OSError as error:
            reason = (error.strerror or str(error)).partition(" (while")[0]
            raise CommandError(
                f"Cannot listen for SIP on {where}: {reason}. Set AC_SIP_ADDRESS to a free address."
            ) from None
        priority.go_first()  # a radio waits for its ACK; sealing and alarms can catch up
        memory.settle()
        watchdog.end_if_frozen(FROZEN)
        with udp, tcp:
            uvloop.run(serve(options, udp, tcp))
