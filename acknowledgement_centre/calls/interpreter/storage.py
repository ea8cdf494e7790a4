"""The interpreter's SQL. It goes past the ORM, which is some ten times too slow for this path."""

from collections.abc import Mapping, Sequence
from typing import Any

import psycopg
from django.db import connection

from acknowledgement_centre.calls.interpreter import rows
from acknowledgement_centre.calls.interpreter.changes import Changes
from acknowledgement_centre.calls.interpreter.episodes import Episode
from acknowledgement_centre.calls.interpreter.reading import MESSAGE_COLUMNS, StoredMessage, read
from acknowledgement_centre.confirmations.wire.erec import Layout

_WRITER_LOCK = 1612_0001


def _run(sql: str, *parameters: Any) -> psycopg.Cursor[Any]:
    return psycopg.Cursor(connection.connection).execute(
        sql.encode(), parameters, binary=True, prepare=False
    )


def become_writer(*, wait: bool) -> bool:
    """For this transaction. Any number of interpreters may run: they take turns."""
    # Tables that grow from nothing outrun their statistics, and the planner would scan them whole.
    _run("SELECT set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)")
    if wait:
        _run("SELECT pg_advisory_xact_lock(%s)", _WRITER_LOCK)
        return True
    return _run("SELECT pg_try_advisory_xact_lock(%s)", _WRITER_LOCK).fetchone() == (True,)


def take_pending(limit: int, after: int) -> list[StoredMessage]:
    return _run(
        f"""
        WITH taken AS (
            DELETE FROM confirmations_pending WHERE message_id = ANY(ARRAY(
                SELECT message_id FROM confirmations_pending WHERE message_id > %s
                ORDER BY message_id LIMIT %s
            )) RETURNING message_id
        )
        SELECT {MESSAGE_COLUMNS} FROM confirmations_message m
        WHERE m.id = ANY(ARRAY(SELECT message_id FROM taken)) ORDER BY m.id
        """,
        after,
        limit,
    ).fetchall()


def forget_derived() -> None:
    """DELETE, not TRUNCATE: readers keep seeing the old rows until the new ones commit."""
    for table in ("attempt", "confirmation", "call", "unreadable"):
        _run(f"DELETE FROM calls_{table}")
    _run(
        "INSERT INTO confirmations_pending SELECT id FROM confirmations_message"
        " ON CONFLICT DO NOTHING"
    )


def episodes_touching(new: Sequence[Episode], layout: Layout) -> list[Episode]:
    # OFFSET 0 keeps each subquery an index lookup, whatever the planner believes of the sizes.
    calls = _run(
        f"""
        SELECT {", ".join(rows.CALL_COLUMNS)}
        FROM unnest(%b::text[], %b::float8[], %b::float8[]) AS new (ref, since, until),
        LATERAL (
            SELECT * FROM calls_call WHERE gc_ref = ref AND episode_to >= to_timestamp(since)
            AND episode_from <= to_timestamp(until) OFFSET 0
        ) c
        """,
        [episode.gc_ref for episode in new],
        [float(episode.since) for episode in new],
        [float(episode.until) for episode in new],
    )
    episodes: dict[tuple[str, int], Episode] = {}
    by_call: dict[int, Episode] = {}
    for call in map(rows.CallRow._make, calls.fetchall()):
        key = call.gc_ref, int(call.episode_from.timestamp())
        if key not in episodes:
            episodes[key] = Episode(*key, int(call.episode_to.timestamp()))
        by_call[call.id] = episodes[key]
        episodes[key].calls[call.id] = call
    if not by_call:
        return []
    attempts = _run(
        f"""
        SELECT c.id, c.call_id, {MESSAGE_COLUMNS} FROM calls_confirmation c,
        LATERAL (SELECT message_id FROM calls_attempt WHERE confirmation_id = c.id OFFSET 0) a,
        LATERAL (SELECT * FROM confirmations_message WHERE id = a.message_id OFFSET 0) m
        WHERE c.call_id = ANY(%b::int8[])
        """,
        list(by_call),
    )
    for row in attempts:
        episode = by_call[row[1]]
        episode.readings[row[2]] = read(row[2:], layout)
        episode.placed[row[2]] = row[:2]
    return list(episodes.values())


def write(changes: Changes) -> None:
    if stale := list(changes.stale_confirmations):
        _run("DELETE FROM calls_attempt WHERE confirmation_id = ANY(%b::int8[])", stale)
        _run("DELETE FROM calls_confirmation WHERE id = ANY(%b::int8[])", stale)
    if stale := list(changes.stale_calls):
        _run("DELETE FROM calls_call WHERE id = ANY(%b::int8[])", stale)
    _copy("calls_call", rows.CALL_COLUMNS, changes.calls)
    _copy("calls_confirmation", rows.CONFIRMATION_COLUMNS, changes.confirmations)
    _copy("calls_attempt", rows.ATTEMPT_COLUMNS, changes.attempts)
    _copy("calls_unreadable", rows.UNREADABLE_COLUMNS, changes.unreadable)


def _copy(table: str, columns: Mapping[str, str], new: Sequence[Sequence[Any]]) -> None:
    if not new:
        return
    sql = f"COPY {table} ({', '.join(columns)}) FROM STDIN (FORMAT BINARY)"
    with psycopg.Cursor(connection.connection).copy(sql.encode()) as copy:
        copy.set_types(list(columns.values()))
        for row in new:
            copy.write_row(row)
