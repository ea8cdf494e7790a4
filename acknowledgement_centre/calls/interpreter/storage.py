"""The interpreter's SQL. It goes past the ORM, which is some ten times too slow for this path."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ac_core.db.copy import copy_binary
from ac_core.db.locks import Lock
from ac_core.db.sql import execute_binary
from acknowledgement_centre.calls.correlation.call_reports import LONGEST_RUN
from acknowledgement_centre.calls.correlation.tolerances import LONGEST_CALL
from acknowledgement_centre.calls.interpreter import resends, rows
from acknowledgement_centre.calls.interpreter.changes import Changes
from acknowledgement_centre.calls.interpreter.episodes import Episode, Move
from acknowledgement_centre.calls.interpreter.reading import (
    KIND,
    MESSAGE_COLUMNS,
    REPORT_KINDS,
    Reading,
    StoredMessage,
    read,
    read_report,
)
from acknowledgement_centre.confirmations.wire.erec import Layout
from acknowledgement_centre.confirmations.wire.uui import Unintelligible

_REMEMBERED = 8_000  # readings in each of two generations, at about 1 kB each


class RecentReadings:
    """Spares reading a message again each time that its call gains a confirmation.

    A stored message never changes. Keep this no longer than the connection all the same, since
    another database may give an id to another message.
    """

    def __init__(self) -> None:
        self._young: dict[int, Reading] = {}
        self._old: dict[int, Reading] = {}

    def keep(self, readings: Mapping[int, Reading]) -> None:
        if len(self._young) > _REMEMBERED:
            self._old, self._young = self._young, {}
        self._young.update(readings)

    def of(self, ids: Sequence[int], layout: Layout) -> dict[int, Reading]:
        young, old = self._young.get, self._old.get
        found = {key: reading for key in ids if (reading := young(key) or old(key))}
        if missing := [key for key in ids if key not in found]:
            stored = {message[0]: read(message, layout) for message in messages(missing)}
            self.keep(stored)
            found |= stored
        return found


def become_writer(*, wait: bool) -> bool:
    """Takes the writer's lock for this transaction, so that interpreters take turns."""
    # Tables that grow from nothing outrun their statistics, and the planner would scan them whole.
    execute_binary(
        "SELECT set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)"
    )
    if wait:
        execute_binary("SELECT pg_advisory_xact_lock(%s)", Lock.INTERPRETER)
        return True
    taken = execute_binary("SELECT pg_try_advisory_xact_lock(%s)", Lock.INTERPRETER)
    return taken.fetchone() == (True,)


def take_pending(limit: int, after: int) -> list[StoredMessage]:
    return execute_binary(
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


def messages(ids: Sequence[int]) -> list[StoredMessage]:
    sql = f"SELECT {MESSAGE_COLUMNS} FROM confirmations_message m WHERE id = ANY(%b::int8[])"
    return execute_binary(sql, list(ids)).fetchall()


def overdue() -> list[int]:
    """The first messages of the calls that have waited long enough for their end."""
    sql = "SELECT id FROM calls_call WHERE running AND listed_at < to_timestamp(%s)"
    return [call_id for (call_id,) in execute_binary(sql, time.time() - LONGEST_RUN)]


def moves(ids: Sequence[int], layout: Layout) -> dict[int, Move]:
    """The latest correction of each of these messages.

    Corrections are few, so querying a range is cheapest.
    """
    latest = execute_binary(
        """
        SELECT DISTINCT ON (message) message, id, target FROM calls_correction
        WHERE message BETWEEN %s AND %s ORDER BY message, id DESC
        """,
        min(ids),
        max(ids),
    ).fetchall()
    wanted = set(ids) if latest else ()
    if not (latest := [row for row in latest if row[0] in wanted]):
        return {}
    times = {}
    for target in messages([target for *_, target in latest if target]):
        with suppress(Unintelligible):
            reported = target[KIND] in REPORT_KINDS
            times[target[0]] = (
                read_report(target).at if reported else read(target, layout).sighting.end
            )
    return {key: Move(number, target, times.get(target)) for key, number, target in latest}


def forget_derived() -> None:
    """Uses DELETE and not TRUNCATE, so that readers see the old rows until the new ones commit."""
    for table in ("attempt", "confirmation", "callevent", "call", "unreadable"):
        execute_binary(f"DELETE FROM calls_{table}")
    execute_binary(
        "INSERT INTO confirmations_pending SELECT id FROM confirmations_message"
        " ON CONFLICT DO NOTHING"
    )


def lookalikes(new: Sequence[Reading], layout: Layout) -> dict[int, Reading]:
    """By message, the stored attempts that these might repeat, or that might repeat these."""
    if not new:
        return {}
    # A confirmation has the time of its best attempt, which can lie well before its last.
    found = execute_binary(
        f"""
        SELECT {MESSAGE_COLUMNS} FROM (
            SELECT DISTINCT c.id
            FROM unnest(%b::text[], %b::int4[], %b::float8[]) AS new (radio, length, ended),
            LATERAL (
                SELECT id FROM calls_confirmation WHERE msisdn = radio AND t_dur = length
                AND ended_at BETWEEN to_timestamp(ended - %s) AND to_timestamp(ended + %s) OFFSET 0
            ) c
        ) c,
        LATERAL (SELECT message_id FROM calls_attempt WHERE confirmation_id = c.id OFFSET 0) a,
        LATERAL (SELECT * FROM confirmations_message WHERE id = a.message_id OFFSET 0) m
        """,
        [reading.sighting.msisdn for reading in new],
        [reading.sighting.t_dur for reading in new],
        [reading.sighting.end for reading in new],
        resends.MEMORY + LONGEST_CALL,
        2 * resends.MEMORY,
    )
    return {message[0]: read(message, layout) for message in found}


def episodes_touching(
    new: Sequence[Episode], layout: Layout, recent: RecentReadings | None = None
) -> list[Episode]:
    # OFFSET 0 keeps each subquery an index lookup, whatever the planner believes of the sizes.
    calls = execute_binary(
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
    attempts = execute_binary(
        """
        SELECT message_id, c.id, c.call_id, c.placement_doubtful, %s::text = ANY(c.doubts)
        FROM calls_confirmation c,
        LATERAL (SELECT message_id FROM calls_attempt WHERE confirmation_id = c.id OFFSET 0) a
        WHERE c.call_id = ANY(%b::int8[])
        """,
        resends.RESENT,
        list(by_call),
    ).fetchall()
    readings = (recent or RecentReadings()).of([row[0] for row in attempts], layout)
    for key, confirmation_id, call_id, doubtful, resent in attempts:
        if reading := readings.get(key):
            episode = by_call[call_id]
            episode.readings[key] = reading
            episode.placed[key] = confirmation_id, call_id
            if doubtful or resent:
                episode.marked[confirmation_id] = rows.Marks(doubtful, resent)
    reports = execute_binary(
        f"""
        SELECT e.call_id, {MESSAGE_COLUMNS} FROM calls_callevent e,
        LATERAL (SELECT * FROM confirmations_message WHERE id = e.message_id OFFSET 0) m
        WHERE e.call_id = ANY(%b::int8[])
        """,
        list(by_call),
    )
    for row in reports:
        with suppress(Unintelligible):  # the pattern of group numbers has changed since
            by_call[row[0]].reports[row[1]] = read_report(row[1:])
        by_call[row[0]].reports_placed[row[1]] = row[0]
    known = [key for episode in episodes.values() for key in episode.readings]
    if known and (moved := moves(known, layout)):
        for episode in episodes.values():
            episode.moves = {key: moved[key] for key in moved.keys() & episode.readings.keys()}
    return list(episodes.values())


def write(changes: Changes) -> None:
    if stale := list(changes.stale_confirmations):
        execute_binary("DELETE FROM calls_attempt WHERE confirmation_id = ANY(%b::int8[])", stale)
        execute_binary("DELETE FROM calls_confirmation WHERE id = ANY(%b::int8[])", stale)
    if stale := list(changes.stale_calls):
        execute_binary("DELETE FROM calls_call WHERE id = ANY(%b::int8[])", stale)
    if stale := list(changes.stale_reports):
        execute_binary("DELETE FROM calls_callevent WHERE message_id = ANY(%b::int8[])", stale)
    copy_binary("calls_callevent", rows.REPORT_COLUMNS, changes.reports)
    copy_binary("calls_call", rows.CALL_COLUMNS, changes.calls)
    copy_binary("calls_confirmation", rows.CONFIRMATION_COLUMNS, changes.confirmations)
    copy_binary("calls_attempt", rows.ATTEMPT_COLUMNS, changes.attempts)
    copy_binary("calls_unreadable", rows.UNREADABLE_COLUMNS, changes.unreadable)
