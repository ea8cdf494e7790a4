"""Keeps other sites' pages from opening a WebSocket with a user's cookie."""

from django.conf import settings

from acknowledgement_centre.web.body import Application, Message, Receive, Send


def same_origin(application: Application) -> Application:
    """Compares the port too, which `ALLOWED_HOSTS` would not: cookies are shared across ports."""

    async def wrapper(scope: Message, receive: Receive, send: Send) -> None:
        headers = dict(scope["headers"])
        origin = headers.get(b"origin")  # every browser sends one
        if origin is None or _is_ours(origin, headers.get(b"host")):
            await application(scope, receive, send)
        else:
            await receive()
            await send({"type": "websocket.close"})

    return wrapper


def _is_ours(origin: bytes, host: bytes | None) -> bool:
    scheme, _, authority = origin.partition(b"://")
    if settings.AC_BEHIND_PROXY and scheme != b"https":
        return False
    return authority == host or origin.decode("latin-1") in settings.CSRF_TRUSTED_ORIGINS
