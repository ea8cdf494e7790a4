"""A dispatcher's board, which reconnects from its cursor as the page does."""

import json
import threading
from contextlib import suppress
from typing import Self

from websockets.exceptions import WebSocketException
from websockets.sync.client import ClientConnection, connect
from websockets.typing import Origin

from harness.centre import Centre

_SILENT_AFTER = 10


class Board:
    def __init__(self, centre: Centre, cookie: str) -> None:
        self.cursor = 0
        self.trouble: str | None = "link"
        self._url, self._cookie = centre.url, cookie
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ending.set()
        self._thread.join()

    def shows(self, event: int) -> bool:
        return self.cursor >= event and not self.trouble

    def open(self) -> ClientConnection:
        return connect(
            f"{self._url.replace('http', 'ws')}/ws/board/?cursor={self.cursor}",
            origin=Origin(self._url),
            additional_headers={"Cookie": self._cookie},
            proxy=None,
            max_size=None,
            close_timeout=1,
        )

    def _run(self) -> None:
        while not self._ending.wait(0.3):
            with suppress(OSError, WebSocketException), self.open() as socket:
                self._follow(socket)
            self.trouble = "link"

    def _follow(self, socket: ClientConnection) -> None:
        while not self._ending.is_set():
            frame = json.loads(socket.recv(_SILENT_AFTER))
            if frame["type"] == "status":
                self.trouble = frame["trouble"]
            elif frame["type"] == "calls":
                if frame["after"] != self.cursor and not frame.get("reset"):
                    return
                self.cursor = frame["cursor"]
