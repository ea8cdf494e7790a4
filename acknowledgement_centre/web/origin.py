"""Keeps other sites' pages from opening a WebSocket with a user's cookie."""

from acknowledgement_centre.web.body import Application, Message, Receive, Send


def same_origin(application: Application) -> Application:
    """Compares the port too, which `ALLOWED_HOSTS` would not: cookies are shared across ports."""

    async def wrapper(scope: Message, receive: Receive, send: Send) -> None:
        headers = dict(scope["headers"])
        origin = headers.get(b"origin")  # every browser sends one
        if origin is None or origin.partition(b"://")[2] == headers.get(b"host"):
            await application(scope, receive, send)
        else:
            await receive()
            await send({"type": "websocket.close"})

    return wrapper
