"""A PostgreSQL connection that is made when needed and never waited on for long."""

import asyncio
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from django.db import connection as django_connection

from ac_core.db.backend import connections, outages, standby
from acknowledgement_centre.confirmations.intake import DURABLE_SQL

PATIENCE = 3.0  # seconds for one statement

Connection = psycopg.AsyncConnection[Any]


class Database:
    def __init__(self) -> None:
        self._parameters = _parameters()
        self._connection: Connection | None = None

    async def connect(self) -> Connection:
        if standby.missing.is_set():
            raise outages.Outage(outages.NO_STANDBY)
        if self._connection is None or self._connection.closed:
            connection = await psycopg.AsyncConnection.connect(autocommit=True, **self._parameters)
            try:
                with impatient(connection):
                    await connection.execute(connections.SESSION_SQL)
                    await connection.execute(DURABLE_SQL)
                    # Or each statement that we gave up on would go on waiting for its lock.
                    await connection.execute(f"SET statement_timeout = {PATIENCE * 1000:.0f}")
            except BaseException:
                await connection.close()
                raise
            self._connection = connection
        return self._connection

    async def close(self) -> None:
        if self._connection:
            await self._connection.close()

    def interrupt(self) -> None:
        if self._connection:
            _cut(self._connection)


@contextmanager
def impatient(connection: Connection) -> Iterator[None]:
    """Makes a late statement fail. Cancelling it would mean waiting for the same frozen server."""
    timer = asyncio.get_running_loop().call_later(PATIENCE, _give_up, connection)
    unconfirmed: list[bool] = []

    def notice(diagnostic: psycopg.errors.Diagnostic) -> None:
        unconfirmed.append(outages.is_unconfirmed(diagnostic))

    connection.add_notice_handler(notice)
    try:
        yield
    finally:
        timer.cancel()
        connection.remove_notice_handler(notice)
    if any(unconfirmed):
        raise outages.Outage(outages.IN_DOUBT)


def _parameters() -> dict[str, Any]:
    parameters: dict[str, Any] = django_connection.get_connection_params()
    for django_only in ("context", "cursor_factory"):
        parameters.pop(django_only, None)
    return {"application_name": "ackcentre-sip"} | parameters


def _give_up(connection: Connection) -> None:
    _cut(connection)
    connections.doubt_standby(_parameters())


def _cut(connection: Connection) -> None:
    with suppress(OSError, psycopg.Error), socket.socket(fileno=os.dup(connection.fileno())) as own:
        own.shutdown(socket.SHUT_RDWR)


def first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
