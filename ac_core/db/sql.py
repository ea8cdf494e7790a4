"""Plain SQL on Django's connection, for paths on which the ORM costs too much."""

from collections.abc import Mapping, Sequence
from typing import Any

import psycopg
from django.db import connection

Values = Sequence[Any] | Mapping[str, Any]


def fetch(statement: str, values: Values = ()) -> list[Any]:
    """Returns its rows, or none for a statement that returns nothing."""
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return list(cursor.fetchall()) if cursor.description else []


def execute(statement: str, values: Values = ()) -> int:
    """Returns how many rows it touched."""
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return int(cursor.rowcount)


def raw_cursor() -> psycopg.Cursor[Any]:
    """Faster than Django's cursor, because it sends parameters as they are, with no quoting.

    It raises psycopg's errors, not Django's.
    """
    connection.ensure_connection()
    return psycopg.Cursor(connection.connection)


def fetch_raw(sql: str, *parameters: Any) -> list[Any]:
    """As `fetch`, on a raw cursor."""
    with connection.wrap_database_errors, raw_cursor() as cursor:
        cursor.execute(sql, parameters)
        return cursor.fetchall() if cursor.description else []


def execute_binary(statement: str, *parameters: Any) -> psycopg.Cursor[Any]:
    """Returns a raw cursor, whose rows come in binary form and need no parsing."""
    return raw_cursor().execute(statement.encode(), parameters, binary=True, prepare=False)
