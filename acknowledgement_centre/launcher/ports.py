"""Finds out before anything starts whether our addresses can be had."""

import errno
import socket
import time
from contextlib import ExitStack

from django.conf import settings

from ac_core.addresses import written
from acknowledgement_centre.launcher.errors import CannotStart

# A feature that listens adds a line.
LISTENERS = (
    ("AC_HTTP_ADDRESS", "TCP"),
    ("AC_SIP_ADDRESS", "UDP"),
    ("AC_SIP_ADDRESS", "TCP"),
    ("AC_CBSP_ADDRESS", "TCP"),
    ("AC_HEP_ADDRESS", "UDP"),
    ("AC_HEP_ADDRESS", "TCP"),
)
PATIENCE = 1.0  # seconds for the listeners of an instance that was just killed to go


def check_free() -> None:
    deadline = time.monotonic() + PATIENCE
    with ExitStack() as held:  # all at once, so that two settings cannot name one port
        for name, protocol in LISTENERS:
            address = getattr(settings, name)
            while fault := address and _bind(held, address, protocol):
                if time.monotonic() > deadline:
                    raise CannotStart(
                        f"Cannot listen on {written(address)} ({protocol}): {fault}. "
                        f"Set {name} to another host:port."
                    )
                time.sleep(0.1)


def _bind(held: ExitStack, address: tuple[str, int], protocol: str) -> str:
    kind = socket.SOCK_STREAM if protocol == "TCP" else socket.SOCK_DGRAM
    try:
        family, _, _, _, resolved = socket.getaddrinfo(*address, type=kind)[0]
        probe = held.enter_context(socket.socket(family, kind))
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, protocol == "TCP")
        probe.bind(resolved)
        if protocol == "TCP":
            probe.listen()
    except UnicodeError:
        return "that is not a host name"
    except OSError as error:
        return (
            "the port is already in use" if error.errno == errno.EADDRINUSE else str(error.strerror)
        )
    return ""
