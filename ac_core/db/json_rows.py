"""Reads and writes many rows as one JSON value, which is several times faster than the ORM."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

import orjson
from django.db.models import Model

from ac_core.db.sql import fetch_raw


@lru_cache(maxsize=1024)
def moment(seconds: float) -> str:
    """As PostgreSQL writes it in JSON, so that a time that has not changed compares equal."""
    text = f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%S.%f}"
    return f"{text.rstrip('0').rstrip('.')}+00:00"


def load(model: type[Model], column: str, values: Sequence[int]) -> list[dict[str, Any]]:
    """The rows whose `column` has one of these values."""
    table = model._meta.db_table
    sql = f"SELECT json_agg(r)::text FROM {table} r WHERE {column} = ANY(%s::bigint[])"
    return orjson.loads(fetch_raw(sql, array(values))[0][0] or "[]")


def store(model: type[Model], rows: Sequence[dict[str, Any]], key: Sequence[str] = ()) -> None:
    """Inserts. With `key`, a row that is there already is overwritten."""
    if not rows:
        return
    table, columns = model._meta.db_table, ", ".join(rows[0])
    sql = (
        f"INSERT INTO {table} ({columns})"
        f" SELECT {columns} FROM jsonb_populate_recordset(NULL::{table}, %s::jsonb)"
    )
    if key:
        changes = ", ".join(f"{name} = excluded.{name}" for name in rows[0] if name not in key)
        sql += f" ON CONFLICT ({', '.join(key)}) DO UPDATE SET {changes}"
    fetch_raw(sql, orjson.dumps(rows, default=list).decode())  # `default` is for named tuples


def delete(model: type[Model], ids: Sequence[int]) -> None:
    fetch_raw(f"DELETE FROM {model._meta.db_table} WHERE id = ANY(%s::bigint[])", array(ids))


def array(numbers: Sequence[int]) -> str:
    return "{" + ",".join(map(str, numbers)) + "}"
