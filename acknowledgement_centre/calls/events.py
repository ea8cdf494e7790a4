"""Writes the event table, which is the truth for every board."""

from collections.abc import Sequence

from django.db import connection

_NUMBERING_LOCK = 1612_0002


def record(kind: str, subjects: Sequence[int | None]) -> None:
    """Appends one event for each subject. Call it last in a transaction: it holds a lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_NUMBERING_LOCK])
        cursor.execute(
            """
            INSERT INTO calls_event (number, kind, subject)
            SELECT (SELECT coalesce(max(number), 0) FROM calls_event) + place, %s, subject
            FROM unnest(%s::bigint[]) WITH ORDINALITY AS new (subject, place)
            """,
            [kind, list(subjects)],
        )
