"""Finds the id up to which a table can gain no more rows."""

import time

from ac_core.db import sql

POLL = 0.02
_WRITERS_SQL = """
    SELECT virtualtransaction FROM pg_locks
    WHERE relation = %s::regclass AND mode = 'RowExclusiveLock'
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
      AND pid IS DISTINCT FROM pg_backend_pid()
"""


def last_issued_sql(table: str) -> str:
    sequence = f"pg_get_serial_sequence('{table}', 'id')::regclass"
    return f"SELECT coalesce(pg_sequence_last_value({sequence}), 0)"


def newest(table: str) -> int:
    """A row with an id that was never issued must not close the range ahead of honest rows."""
    return (
        sql.fetch(f"SELECT max(id) FROM {table} WHERE id <= ({last_issued_sql(table)})")[0][0] or 0
    )


def never_issued(table: str, sealed: int) -> int | None:
    """The first id beyond the sealed ones that the table's sequence has not given out."""
    beyond = f"greatest(%s, ({last_issued_sql(table)}))"
    found: int | None = sql.fetch(f"SELECT min(id) FROM {table} WHERE id > {beyond}", [sealed])[0][
        0
    ]
    return found


def outwait(table: str, deadline: float) -> bool:
    """Waits for the transactions that are storing rows now, without blocking them.

    Ids do not commit in order, but a writer locks the table before it draws one. Once those that
    hold the lock now have ended, no id that was issued by now can still appear.
    """
    writers = _writers(table)
    while writers:
        if time.monotonic() > deadline:
            return False
        time.sleep(POLL)
        writers &= _writers(table)
    return True


def _writers(table: str) -> set[str]:
    return {writer for (writer,) in sql.fetch(_WRITERS_SQL, [table])}
