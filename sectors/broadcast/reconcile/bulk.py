"""Writes many rows in one statement, several times faster than `bulk_create`."""

import json
from collections.abc import Sequence
from typing import Any

from django.db import connection
from django.db.models import Model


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
    with connection.cursor() as cursor:
        cursor.execute(sql, [json.dumps(rows, default=lambda moment: moment.isoformat())])
