"""One reader of the event table for each web process, which hands frames to every socket."""

import asyncio
import json
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import inf
from typing import Any, cast

from django import db

from ac_core.db.backend.base import DatabaseWrapper
from acknowledgement_centre.calls.board import system_alarms, wakeups
from acknowledgement_centre.calls.board.live_rows import Board
from acknowledgement_centre.calls.board.scope import EVERYTHING, Scope
from acknowledgement_centre.calls.board.viewers import Viewers
from acknowledgement_centre.health import heartbeat

WITHDRAWN, TOO_SLOW = 4403, 4408  # close codes
POLL_EVERY = 1.0  # seconds; also the pace of status frames and of session checks
_LEAST_REST = 0.02  # between two reads, so that a burst is sent as few frames
_REST_PER_SOCKET = 50e-6  # seconds; more than it takes to send a frame
_DATABASE_PATIENCE = 3.0
_MOST_QUEUED = 200

log = logging.getLogger(__name__)


def _trouble() -> str | None:
    """Why a new call would not reach a board that can read."""
    trouble = None
    if heartbeat.ages().get("interpreter", inf) > heartbeat.STALE_AFTER:
        trouble = "storing" if cast(DatabaseWrapper, db.connection).write_fault() else "interpreter"
    db.close_old_connections()  # as after a request, so that a read-only one is not kept
    return trouble


class Subscriber:
    """One socket. Its queue holds frames, and may end with a close code."""

    def __init__(self, session_key: str, cursor: int, scope: Scope = EVERYTHING) -> None:
        self.scope = scope
        self.session_key = session_key
        self.resume_from: int | None = cursor  # None once it has caught up
        self.alarms: str | None = None  # as last sent
        self.login: str | None = None  # likewise
        self.status: str | None = None  # likewise
        self.idle = True  # sent nothing since the last round of status frames
        self.queue: asyncio.Queue[str | int] = asyncio.Queue()


class Feed:
    def __init__(self) -> None:
        self._subscribers: set[Subscriber] = set()
        self._wake = asyncio.Event()
        self._board = Board()
        self._viewers = Viewers()
        self._alarms = system_alarms.Standing()
        # Its own thread and connection: busy pages never delay the board.
        self._thread = ThreadPoolExecutor(1, "board")
        self._tasks: list[asyncio.Task[None]] = []
        self._failing = False

    def join(self, subscriber: Subscriber) -> None:
        self._subscribers.add(subscriber)
        self._wake.set()
        if not self._tasks:
            work = self._run(), wakeups.listen(self._wake.set)
            self._tasks = [asyncio.create_task(job) for job in work]

    def leave(self, subscriber: Subscriber) -> None:
        self._subscribers.discard(subscriber)

    async def _run(self) -> None:
        check_at = 0.0
        while True:
            with suppress(TimeoutError):
                patience = max(0, check_at - time.monotonic()) if self._subscribers else None
                await asyncio.wait_for(self._wake.wait(), patience)
            self._wake.clear()
            if not self._subscribers:
                continue
            began = rested_at = time.monotonic()
            try:
                await self._send_changes()
                rested_at = time.monotonic() + self._rest(time.monotonic() - began)
                if began >= check_at:
                    await self._check()
                self._failing = False
            except Exception as error:
                await self._report(error)
            if began >= check_at:
                check_at = began + POLL_EVERY
            await asyncio.sleep(max(_LEAST_REST, rested_at - time.monotonic()))

    def _rest(self, worked: float) -> float:
        """Leaves time for pages. Meanwhile the frames go out, and the logins are checked."""
        return min(POLL_EVERY, max(worked, len(self._subscribers) * _REST_PER_SOCKET))

    async def _send_changes(self) -> None:
        # One that joins during the read may hold a cursor newer than the read; it waits a round.
        joining = {s: s.resume_from for s in self._subscribers if s.resume_from is not None}
        updates = await self._read(self._board.advance_desks, self._scopes())
        frames = {scope: json.dumps(update) for scope, update in updates.items()}
        for subscriber in list(self._subscribers):
            if subscriber.resume_from is None and subscriber.scope in frames:
                self._send(subscriber, frames[subscriber.scope])
        firsts: dict[tuple[int, Scope], str] = {}
        for subscriber, cursor in joining.items():
            if (wanted := (cursor, subscriber.scope)) not in firsts:
                firsts[wanted] = json.dumps(await self._read(self._board.since, *wanted))
            subscriber.resume_from = None
            self._send(subscriber, firsts[wanted])

    def _scopes(self) -> set[Scope]:
        return {subscriber.scope for subscriber in self._subscribers}

    async def _check(self) -> None:
        checked = list(self._subscribers)
        logins = await self._read(self._viewers.check, {s.session_key for s in checked})
        for subscriber in checked:
            if (login := logins.get(subscriber.session_key)) is None:
                self._close(subscriber, WITHDRAWN)
            elif subscriber.resume_from is None and subscriber.login != login:
                subscriber.login = login
                self._send(subscriber, login)
        await self._send_alarms()
        self._status(await self._read(_trouble))

    async def _send_alarms(self) -> None:
        rendered = await self._read(self._alarms.render, self._scopes())
        for subscriber in list(self._subscribers):
            html = rendered.get(subscriber.scope, subscriber.alarms)
            if subscriber.resume_from is None and subscriber.alarms != html:
                subscriber.alarms = html
                self._send(subscriber, json.dumps({"type": "alarms", "html": html}))

    async def _report(self, error: Exception) -> None:
        away = isinstance(error, db.Error)
        if not self._failing:
            log.error("The board cannot be read: %s", error, exc_info=not away)
        self._failing = True
        self._status("database" if away else "fault")
        with suppress(db.Error):
            await self._read(db.connections.close_all)

    async def _read(self, function: Callable[..., Any], *args: Any) -> Any:
        """Warns the boards while a read takes too long, because a database that hangs raises no
        error.
        """
        result = asyncio.get_running_loop().run_in_executor(self._thread, function, *args)
        while not (await asyncio.wait([result], timeout=_DATABASE_PATIENCE))[0]:
            self._status("database")
        return result.result()

    def _status(self, trouble: str | None) -> None:
        """Any frame shows that the link is alive, so a busy socket is told only of a change."""
        boards = 2 ** len(self._subscribers).bit_length() // 2  # rounded, so that it seldom changes
        frame = json.dumps({"type": "status", "trouble": trouble, "boards": boards})
        for subscriber in list(self._subscribers):
            due = subscriber.idle or subscriber.status != frame
            if due and (trouble or subscriber.resume_from is None):
                subscriber.status = frame
                self._send(subscriber, frame)
            subscriber.idle = True

    def _send(self, subscriber: Subscriber, frame: str) -> None:
        if subscriber.queue.qsize() < _MOST_QUEUED:
            subscriber.queue.put_nowait(frame)
            subscriber.idle = False
        else:
            self._close(subscriber, TOO_SLOW)  # it resumes from its cursor when it can

    def _close(self, subscriber: Subscriber, code: int) -> None:
        self.leave(subscriber)
        subscriber.queue.put_nowait(code)


feed = Feed()
