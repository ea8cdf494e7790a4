"""Writes many rows by COPY, which takes a fraction of the ORM's time."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from django.db import connection, models
from psycopg import postgres, pq
from psycopg.adapt import Dumper

from ac_core.db import sql


def new_ids(model: type[models.Model], count: int) -> list[int]:
    found = sql.fetch(
        "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass))"
        " FROM generate_series(1, %s)",
        [model._meta.db_table, count],
    )
    return [pk for (pk,) in found]


def copy(model: type[models.Model], columns: str, rows: Iterable[Sequence[Any]]) -> None:
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as stream,
    ):
        for row in rows:
            stream.write_row(row)


def copy_binary(table: str, columns: Mapping[str, str], rows: Sequence[Sequence[Any]]) -> None:
    """Faster still, on a raw cursor. `columns` gives the PostgreSQL type of each column."""
    if not rows:
        return
    statement = f"COPY {table} ({', '.join(columns)}) FROM STDIN (FORMAT BINARY)"
    cursor = sql.raw_cursor()
    for kind in set(columns.values()):
        if kind.endswith("[]"):
            cursor.adapters.register_dumper(None, _remembering_dumper(kind))
    with cursor.copy(statement.encode()) as stream:
        stream.set_types(list(columns.values()))
        for row in rows:
            stream.write_row(row)


@cache
def _remembering_dumper(kind: str) -> type[Dumper]:
    """psycopg encodes an array slowly, in Python, and most rows of a COPY repeat a few."""
    usual: Any = postgres.adapters.get_dumper_by_oid(postgres.types.get_oid(kind), pq.Format.BINARY)

    class Remembering(usual):
        def __init__(self, *args: Any) -> None:
            super().__init__(*args)
            self._encoded: dict[tuple[Any, ...], Any] = {}

        def dump(self, obj: list[Any]) -> Any:
            if (encoded := self._encoded.get(key := tuple(obj))) is None:
                encoded = self._encoded[key] = super().dump(obj)
            return encoded

    return Remembering


def array(numbers: Iterable[object]) -> str:
    """Only for items made of digits and dashes, which need no quoting."""
    return f"{{{','.join(map(str, numbers))}}}"
