"""Writes the event table, from which every board learns what has changed."""

from collections.abc import Sequence

from ac_core.db import locks, sql
from ac_core.db.locks import Lock


def record(kind: str, subjects: Sequence[int | None]) -> None:
    """Appends one event for each subject. Call it last in a transaction: it holds a lock."""
    locks.take(Lock.EVENT_NUMBERING)
    sql.execute(
        """
        INSERT INTO calls_event (number, kind, subject)
        SELECT (SELECT coalesce(max(number), 0) FROM calls_event) + place, %s, subject
        FROM unnest(%s::bigint[]) WITH ORDINALITY AS new (subject, place)
        """,
        [kind, list(subjects)],
    )
