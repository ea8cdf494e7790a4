import logging
import socket
import time
from collections.abc import Callable

from django.db import InterfaceError, InternalError, OperationalError, connection

from sectors.broadcast.link.connections import Switchboard

log = logging.getLogger(__name__)

_PAUSE = 0.5  # seconds between attempts to reach the database


def bind(address: tuple[str, int]) -> socket.socket:
    family, _, _, _, resolved = socket.getaddrinfo(*address, type=socket.SOCK_STREAM)[0]
    listener = socket.create_server(resolved, family=family, dualstack_ipv6=address[0] == "::")
    listener.setblocking(False)
    return listener


def serve(listener: socket.socket, beat: Callable[[], None], stopped: Callable[[], bool]) -> None:
    """Runs the links. If the database is lost, so are our locks, and every connection is closed."""
    away = False

    def note_beat() -> None:
        nonlocal away
        beat()
        away = False  # only now: a database that takes no writes still takes connections

    while not stopped():
        try:
            Switchboard(listener, note_beat).run(stopped)
        # A session that was ended for its silence in a transaction raises InternalError.
        except (OperationalError, InterfaceError, InternalError) as error:
            if not away:
                log.warning("Waiting for the database: %s", error)
            away = True
            connection.close()
            time.sleep(_PAUSE)
