"""The board's socket. `docs/development/pages.md` describes its frames."""

import asyncio
import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs

from channels.consumer import get_handler_name
from channels.generic.websocket import AsyncWebsocketConsumer
from django.urls import path, re_path

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls.board import scope
from acknowledgement_centre.calls.board.feed import Subscriber, feed
from acknowledgement_centre.calls.board.viewers import Viewers


class BoardConsumer(AsyncWebsocketConsumer):
    channel_layer_alias = None  # the feed alone talks to Redis, so a socket opens without it
    _subscriber: Subscriber | None = None

    async def dispatch(self, message: dict[str, Any]) -> None:
        """As in Channels, less its database clean-up, which queues all sockets on one thread."""
        await getattr(self, get_handler_name(message))(message)

    async def connect(self) -> None:
        if not self.scope["user"].has_perm(roles.WATCH):
            await self.close()
            return
        await self.accept()
        desk = scope.parse(self._parameter("control-areas"))
        self._subscriber = Subscriber(self.scope["session"].session_key, self._cursor(), desk)
        self._pump = asyncio.create_task(self._forward(self._subscriber))
        feed.join(self._subscriber)

    async def disconnect(self, code: int) -> None:
        if self._subscriber:
            feed.leave(self._subscriber)
            self._pump.cancel()

    def _parameter(self, name: str) -> str:
        return parse_qs(self.scope["query_string"].decode("latin-1")).get(name, [""])[0]

    def _cursor(self) -> int:
        """A socket without a usable cursor starts afresh."""
        cursor = self._parameter("cursor")
        return int(cursor) if re.fullmatch(r"[0-9]{1,18}", cursor) else -1

    async def _forward(self, subscriber: Subscriber) -> None:
        with suppress(OSError, RuntimeError):  # the peer has gone, and `disconnect` follows
            while isinstance(item := await subscriber.queue.get(), str):
                await self.base_send({"type": "websocket.send", "text": item})
            await self.close(item)


class NoSuchSocket(AsyncWebsocketConsumer):
    channel_layer_alias = None

    async def connect(self) -> None:
        await self.close()


def still_watching(session_keys: Collection[str]) -> set[str]:
    return set(Viewers().check(session_keys))


websocket_urlpatterns = [
    path("ws/board/", BoardConsumer.as_asgi()),
    re_path("", NoSuchSocket.as_asgi()),  # keep it last: Channels raises where no route matches
]
