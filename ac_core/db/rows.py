"""Reads and writes model rows by plain SQL, where building a query costs more than running it."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

import orjson
from django.db import connection
from django.db.models import Model

from ac_core.db.sql import execute, execute_binary, fetch

M = TypeVar("M", bound=Model)
# orjson itself would round the offset of a time zone to minutes.
_EXACTLY = orjson.OPT_PASSTHROUGH_DATETIME | orjson.OPT_SERIALIZE_NUMPY


def select(model: type[M], rest: str, *params: Any) -> list[M]:
    names = _columns(model)
    statement = f"SELECT {', '.join(names)} FROM {model._meta.db_table} {rest}"
    with connection.wrap_database_errors:
        found = execute_binary(statement, *params).fetchall()
    return [model.from_db(connection.alias, names, row) for row in found]


def array(values: Sequence[Any]) -> Any:
    """A parameter for `%s::type[]`. psycopg takes ten times as long to spell a list."""
    text = orjson.dumps(values, datetime.isoformat, _EXACTLY).decode()
    # JSON and PostgreSQL differ in their brackets and their escapes.
    return list(values) if "\\" in text else f"{{{text[1:-1]}}}"


def build(model: type[M], values: Mapping[str, Any]) -> M:
    """As `model(**values)`, in a third of the time. No default that it needs may be callable."""
    return model(*{**_defaults(model), **values}.values())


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
    values = [dict(zip(names, each, strict=True)) for each in map(attrgetter(*names), rows)]
    return (
        f"INSERT INTO {table} ({', '.join(names)}) SELECT {', '.join(names)}"
        f" FROM json_populate_recordset(NULL::{table}, %s) {rest}",
        orjson.dumps(values, datetime.isoformat, _EXACTLY).decode(),
    )


@cache
def _defaults(model: Any) -> dict[str, Any]:
    return {field.attname: field.get_default() for field in model._meta.concrete_fields}


@cache
def _columns(model: Any) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]
