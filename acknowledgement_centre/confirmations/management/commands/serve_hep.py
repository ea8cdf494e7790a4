from typing import Any

import uvloop
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from ac_core.addresses import written
from acknowledgement_centre.confirmations.hep.listener import serve
from acknowledgement_centre.confirmations.sip.sockets import bind


class Command(BaseCommand):
    help = "Receives a mirror of the switch's SIP by HEP over UDP and TCP, on AC_HEP_ADDRESS."
    requires_system_checks: list[str] = []  # they would load the whole web application

    def handle(self, *args: Any, **kwargs: Any) -> None:
        if not (address := settings.AC_HEP_ADDRESS):
            raise CommandError("Set AC_HEP_ADDRESS to where HEP arrives, such as 127.0.0.1:9060.")
        try:
            udp, tcp = bind(address)
        except OSError as error:
            reason = (error.strerror or str(error)).partition(" (while")[0]
            raise CommandError(
                f"Cannot listen for HEP on {written(address)}: {reason}. "
                "Set AC_HEP_ADDRESS to a free address."
            ) from None
        with udp, tcp:
            uvloop.run(serve(settings.AC_HEP_PEERS, udp, tcp))
