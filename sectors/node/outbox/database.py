"""Django's database, for code on an event loop."""

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Any, TypeVar

import psycopg
from django.db import InterfaceError, OperationalError, connection, connections

from ac_core.db.backend.connections import SESSION_SQL

T = TypeVar("T")

AWAY = (OperationalError, InterfaceError, psycopg.OperationalError)


class Database:
    """Runs queries on one thread, and so on one connection."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "database")

    async def __call__(self, function: Callable[..., T], *arguments: Any) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, function, *arguments)

    async def __aenter__(self) -> "Database":
        return self

    async def __aexit__(self, *_: object) -> None:
        closed = self._thread.submit(connections.close_all)
        self._thread.shutdown(wait=False)
        await asyncio.shield(asyncio.wrap_future(closed))


@asynccontextmanager
async def listening(channel: str) -> AsyncIterator[psycopg.AsyncConnection[Any]]:
    parameters = connection.get_connection_params()
    del parameters["cursor_factory"]  # Django's is not asynchronous
    async with await psycopg.AsyncConnection.connect(autocommit=True, **parameters) as link:
        await link.execute(SESSION_SQL)
        await link.execute(f"LISTEN {channel}")
        yield link
