"""Derives calls from their messages again, without writing, and compares the stored rows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import psycopg
from django.db import Error as DatabaseError

from ac_core.db import sql
from acknowledgement_centre.calls.interpreter import batches, rows, storage
from acknowledgement_centre.calls.interpreter.changes import Changes
from acknowledgement_centre.calls.interpreter.reading import StoredMessage
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.models import Kind
from acknowledgement_centre.confirmations.wire.erec import Layout
from acknowledgement_centre.evidence.records.snapshots import one_snapshot
from acknowledgement_centre.evidence.wire.seal import EvidenceError

_ADVICE = (
    "Either it was changed, or an earlier version or other settings derived it. "
    "`rebuild` derives everything again from the messages."
)
# They say which calls are worked out together, and depend on the order of arrival.
_BOUNDS = {"episode_from", "episode_to"}
_PLACED = """
    SELECT a.message_id FROM calls_confirmation c JOIN calls_attempt a ON a.confirmation_id = c.id
    WHERE c.call_id = ANY(%(calls)s)
    UNION SELECT message_id FROM calls_callevent WHERE call_id = ANY(%(calls)s)"""
# The messages that the interpreter has read, but that are in no call.
_LOOSE = f"""
    SELECT id FROM confirmations_message m WHERE kind <> '{Kind.RECORDER.value}' AND {{}}
    AND NOT EXISTS (SELECT FROM confirmations_pending WHERE message_id = m.id)
    AND NOT EXISTS (SELECT FROM calls_attempt WHERE message_id = m.id)
    AND NOT EXISTS (SELECT FROM calls_callevent WHERE message_id = m.id)"""
_AROUND = """
    SELECT DISTINCT near.id, near.gc_ref, near.episode_from - interval '1 hour',
        near.episode_to + interval '1 day'
    FROM calls_call own JOIN calls_call near ON near.gc_ref = own.gc_ref
        AND near.episode_to >= least(own.episode_from, own.started_at) - interval '1 hour'
        AND near.episode_from <= greatest(own.episode_to, own.ended_at) + interval '1 hour'
    WHERE own.id = ANY(%s)"""
_REFERENCES = (
    ("calls_confirmation", "id", "call_id", "calls_call"),
    ("calls_callevent", "message_id", "call_id", "calls_call"),
    ("calls_attempt", "message_id", "confirmation_id", "calls_confirmation"),
    ("calls_unreadable", "message_id", "message_id", "confirmations_message"),
)
_UNREADABLE_BUT_PLACED = """
    SELECT message_id FROM calls_unreadable JOIN calls_attempt USING (message_id) LIMIT 1"""


def check_all(**signal: Any) -> str:
    """Raises EvidenceError at the first row that disagrees. Pending messages are left aside."""
    with one_snapshot():
        for table, key, column, target in _REFERENCES:
            lacking = f"NOT EXISTS (SELECT FROM {target} WHERE id = own.{column})"
            for (found,) in sql.fetch(f"SELECT {key} FROM {table} own WHERE {lacking} LIMIT 1"):
                raise _fault(table, found, "follows from no message")
        for (found,) in sql.fetch(_UNREADABLE_BUT_PLACED):
            raise _fault("calls_unreadable", found, "follows from no message")
        loose = _by_reference(key for (key,) in sql.fetch(_LOOSE.format("true")))
        calls: list[int] = []
        extra: list[int] = []
        size = total = 0
        for reference, ids, count in sql.fetch(
            "SELECT gc_ref, array_agg(id), sum(confirmation_count) FROM calls_call GROUP BY gc_ref"
        ):
            calls, extra = calls + ids, extra + loose.pop(reference, [])
            size, total = size + len(ids) + count, total + len(ids)
            if size >= batches.BATCH:
                _compare(calls, extra)
                calls, extra, size = [], [], 0
        _compare(calls, extra + [key for keys in loose.values() for key in keys])
        pending = sql.fetch("SELECT count(*) FROM confirmations_pending")[0][0]
    return f"{total:,} call(s) follow from their messages. Not interpreted yet: {pending:,}."


def check_calls(call_ids: Collection[int]) -> None:
    """The same for these calls and their neighbours in time, before they are exported."""
    with one_snapshot():
        around = sql.fetch(_AROUND, [list(call_ids)])
        loose: set[int] = set()
        for reference, *span in {row[1:] for row in around}:
            found = sql.fetch(_LOOSE.format("received_at BETWEEN %s AND %s"), span)
            loose.update(_by_reference(key for (key,) in found).get(reference, ()))
        _compare([row[0] for row in around], list(loose))


def _by_reference(message_ids: Iterable[int]) -> dict[str, list[int]]:
    """Those of these messages that can be read, by their group call reference."""
    layout, found = erec_layout(), defaultdict(list)
    for part in _parts(message_ids):
        for message in storage.messages(part):
            if (reference := _reference(message, layout)) is not None:
                found[reference].append(message[0])
    return found


def _reference(message: StoredMessage, layout: Layout) -> str | None:
    """None for a message that the interpreter sets aside, because it is unreadable or fails."""
    try:
        episode = batches.episode_of(message, layout)
        batches.derive([message], layout, afresh=True)
    except (DatabaseError, psycopg.Error):
        raise
    except Exception:
        return None
    return episode.gc_ref if episode else None


def _compare(calls: list[int], loose: list[int]) -> None:
    ids = sorted({*loose, *(key for (key,) in sql.fetch(_PLACED, {"calls": calls}))})
    messages = sorted(storage.messages(ids), key=lambda message: message[0])
    derived = batches.derive(messages, erec_layout(), afresh=True) if messages else Changes()
    of_calls = "call_id = ANY(%s)"
    of_theirs = f"confirmation_id IN (SELECT id FROM calls_confirmation WHERE {of_calls})"
    for table, columns, due, condition in (
        ("calls_confirmation", rows.CONFIRMATION_COLUMNS, derived.confirmations, of_calls),
        ("calls_attempt", rows.ATTEMPT_COLUMNS, derived.attempts, of_theirs),
        ("calls_callevent", rows.REPORT_COLUMNS, derived.reports, of_calls),
        ("calls_call", rows.CALL_COLUMNS, derived.calls, "id = ANY(%s)"),
    ):
        query = f"SELECT {', '.join(columns)} FROM {table} WHERE {condition}"
        stored = sql.execute_binary(query.replace("%s", "%b::int8[]"), calls).fetchall()
        _compare_rows(table, columns, due, stored)


def _compare_rows(
    table: str, columns: Mapping[str, str], due: Sequence[Any], stored: Sequence[Any]
) -> None:
    expected = {row[0]: tuple(row) for row in due}
    for row in stored:
        if (wanted := expected.pop(row[0], None)) is None:
            raise _fault(table, row[0], "follows from no message")
        if wanted == row:
            continue
        differing = {name for name, a, b in zip(columns, row, wanted, strict=True) if a != b}
        if "running" in differing and row[0] in storage.overdue():
            differing -= {"running", "times_trusted"}  # the interpreter has yet to give up waiting
        if names := ", ".join(sorted(differing - _BOUNDS)):
            raise _fault(table, row[0], f"disagrees with its messages in {names}")
    for key in expected:
        raise _fault(table, key, "is missing, although it follows from the messages")


def _fault(table: str, key: int, what: str) -> EvidenceError:
    return EvidenceError(f"Row {key} of {table} {what}. {_ADVICE}")


def _parts(ids: Iterable[int]) -> Iterator[list[int]]:
    rest = iter(ids)
    while part := list(islice(rest, batches.BATCH)):
        yield part
