"""The web process: Django for HTTP, Channels for WebSockets.

Django runs as WSGI in a fixed pool of threads. Each keeps its database connection, their number is
bounded under any load, and a streamed download is not gathered in memory first.
"""

import os
from typing import Any

from a2wsgi import WSGIMiddleware
from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.wsgi import get_wsgi_application
from django.db import InterfaceError, OperationalError

from ac_core.db.backend.connections import Connection
from ac_core.processes import failover
from acknowledgement_centre.web.body import Application, Message, Receive, Send, buffered
from acknowledgement_centre.web.origin import same_origin

THREADS = 12
# Seconds, after which a request gets 503 and its thread is free again.
_LOCK_WAIT, _COMMIT_WAIT = 8, 6


def _refusing_in_outage(sockets: Application) -> Application:
    """A login cannot be checked without the database. The board tries again."""

    async def wrapper(scope: Message, receive: Receive, send: Send) -> None:
        try:
            await sockets(scope, receive, send)
        except (OperationalError, InterfaceError):
            await send({"type": "websocket.close"})

    return wrapper


def _build() -> Any:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "acknowledgement_centre.settings")
    django: Any = get_wsgi_application()
    failover.limit_lock_waits(_LOCK_WAIT)
    Connection.commit_limit = _COMMIT_WAIT
    # These import models, which is possible only now that Django is set up.
    from channels.auth import AuthMiddlewareStack

    from acknowledgement_centre.calls.board.sockets import websocket_urlpatterns

    sockets = AuthMiddlewareStack(URLRouter(websocket_urlpatterns))
    return ProtocolTypeRouter(
        {
            "http": buffered(WSGIMiddleware(django, workers=THREADS)),
            "websocket": same_origin(_refusing_in_outage(sockets)),
        }
    )


application = _build()
