"""Reads and writes model rows by plain SQL, where building a query costs more than running it."""

import json
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model

from ac_core.db.sql import execute, fetch

M = TypeVar("M", bound=Model)


def select(model: type[M], rest: str, *params: Any) -> list[M]:
    names = _columns(model)
    found = fetch(f"SELECT {', '.join(names)} FROM {model._meta.db_table} {rest}", params)
    return [model.from_db(connection.alias, names, row) for row in found]


def insert(rows: Sequence[Model], rest: str = "") -> list[Any]:
    """In their order. `rest` may say what to do on a conflict, and what to return."""
    if not rows:
        return []
    statement, values = _inserting(rows, rest)
    return fetch(statement, [values])


def insert_together(*parts: tuple[Sequence[Model], str]) -> None:
    """Several `insert`s in one round trip, which costs more than a small one does."""
    if statements := [_inserting(rows, rest) for rows, rest in parts if rows]:
        execute("; ".join(sql for sql, _ in statements), [values for _, values in statements])


def _inserting(rows: Sequence[Model], rest: str) -> tuple[str, str]:
    table = rows[0]._meta.db_table
    names = [name for name in _columns(type(rows[0])) if name != "id"]
    values = [{name: getattr(row, name) for name in names} for row in rows]
    return (
        f"INSERT INTO {table} ({', '.join(names)}) SELECT {', '.join(names)}"
        f" FROM json_populate_recordset(NULL::{table}, %s) {rest}",
        json.dumps(values, default=datetime.isoformat),
    )


@cache
def _columns(model: Any) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]
