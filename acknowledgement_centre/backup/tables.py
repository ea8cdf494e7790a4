"""Replaces the centre's tables within the caller's transaction."""

import re
import time
from typing import IO

from django.apps import apps
from django.db import OperationalError, connection, transaction
from django.db.models import Model
from psycopg.errors import DeadlockDetected, LockNotAvailable

from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.purpose import Purpose

_PATIENCE = 60
# What a centre holds only once somebody has used it. Logins and starting networks are not here.
_DATA = {
    "confirmations.Message": "messages",
    "confirmations.Seal": "seals",
    "analysis.Incident": "incidents",
    "numbering.Change": "planning data",
    "numbering.Area": "group call areas",
    "plan.Cell": "cells",
    "plan.Plan": "plans",
    "node.Exchange": "USSD exchanges",
    "node.Fix": "train positions",
}
_COPY = re.compile(rb"COPY \S+ .*FROM stdin;\n")
# Commands of psql, and a setting that servers before PostgreSQL 17 lack.
_SKIPPED = (b"\\restrict ", b"\\unrestrict ", b"SET transaction_timeout ")
_FUNCTIONS_SQL = """
    SELECT oid::regprocedure::text FROM pg_proc
    WHERE pronamespace = current_schema()::regnamespace AND proname ~ '^_?pgtrigger_'
"""


def exists(model: type[Model]) -> bool:
    return model._meta.db_table in connection.introspection.table_names()


def holds_demo() -> bool | None:
    return Purpose.objects.values_list("demo", flat=True).first() if exists(Purpose) else None


def data_held() -> list[str]:
    models = {name: apps.get_model(label) for label, name in _DATA.items()}
    return [name for name, model in models.items() if exists(model) and model.objects.exists()]


def lock() -> None:
    """Waits until nobody uses a table. It backs off rather than deadlock with a process."""
    deadline = time.monotonic() + _PATIENCE
    while names := _ours():
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '400ms'")
                cursor.execute(f"LOCK TABLE {names}")
                cursor.execute("SET LOCAL lock_timeout = 0")
            return
        except OperationalError as error:
            if not isinstance(error.__cause__, LockNotAvailable | DeadlockDetected):
                raise
        if time.monotonic() > deadline:
            raise EvidenceError("The database stays busy. Is a backup or an import running?")
        time.sleep(0.1)


def drop() -> None:
    with connection.cursor() as cursor:
        if names := _ours():
            cursor.execute(f"DROP TABLE {names}")
        cursor.execute(_FUNCTIONS_SQL)
        for (function,) in cursor.fetchall():
            cursor.execute(f"DROP FUNCTION {function}")


def load(script: IO[bytes]) -> None:
    """Runs pg_restore's script here and not in psql, so that it can be verified before COMMIT."""
    statements: list[bytes] = []
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for line in script:
            if _COPY.fullmatch(line):
                cursor.execute(b"".join(statements).decode())
                statements.clear()
                with cursor.copy(line) as copy:
                    _copy_rows(script, copy)
            elif not line.startswith(_SKIPPED):
                statements.append(line)
        cursor.execute(b"".join(statements).decode())
        cursor.execute("RESET search_path")


def _copy_rows(script: IO[bytes], copy: IO[bytes]) -> None:
    block = bytearray()
    for row in script:
        if row == b"\\.\n":
            break
        block += row
        if len(block) > 1 << 16:
            copy.write(bytes(block))
            block.clear()
    copy.write(bytes(block))


def _ours() -> str:
    known = {"django_migrations", *connection.introspection.django_table_names()}
    found = sorted(known.intersection(connection.introspection.table_names()))
    return ", ".join(map(connection.ops.quote_name, found))
