"""Counts messages once, so that a scrape reads only those that came since."""

from django.db import transaction

from ac_core.db import locks, sql
from ac_core.db.locks import Lock

STEP = 200_000  # ids in one turn, so that a large old table is taken in short transactions
COUNTED_SQL = "SELECT coalesce(max(through), 0) FROM health_tally"
# An upper bound too, or the planner would expect a third of the table and read all of it.
UNCOUNTED_SQL = f"id > ({COUNTED_SQL}) AND id <= (SELECT max(id) FROM confirmations_message)"
HOST_SQL = "btrim(regexp_replace(peer, ':[0-9]+$', ''), '[]')"
BY_SIP_SQL = "transport IN ('sip-udp', 'sip-tcp')"
# Ids do not commit in order, but none can still appear in a range that is sealed.
_RANGE_SQL = f"""
    SELECT min(id), (SELECT max(through) FROM confirmations_seal)
    FROM confirmations_message WHERE id > ({COUNTED_SQL})
"""
_ADVANCE_SQL = f"""
    WITH new AS (
        SELECT id, transport, answer, peer, stored_at
        FROM confirmations_message WHERE id BETWEEN %s AND %s
    ), heard AS (
        INSERT INTO health_switch AS old (host, heard_at)
        SELECT {HOST_SQL}, max(at) FROM (
            SELECT peer, max(stored_at) AS at FROM new WHERE {BY_SIP_SQL} GROUP BY peer
        ) peers GROUP BY 1 ORDER BY 1
        ON CONFLICT (host) DO UPDATE SET heard_at = greatest(old.heard_at, excluded.heard_at)
    )
    INSERT INTO health_tally AS old (transport, answer, count, through)
    SELECT transport, answer, count(*), max(id) FROM new GROUP BY transport, answer
    ON CONFLICT (transport, answer)
    DO UPDATE SET count = old.count + excluded.count, through = excluded.through
"""
_TOTALS_SQL = f"""
    SELECT transport, answer, sum(count)::bigint FROM (
        SELECT transport, answer, count FROM health_tally
        UNION ALL
        SELECT transport, answer, count(*) FROM confirmations_message
        WHERE {UNCOUNTED_SQL} GROUP BY transport, answer
    ) parts GROUP BY transport, answer
"""


def advance() -> None:
    """Adds newly sealed messages to the tally, and notes which switches sent them."""
    with transaction.atomic():
        if not locks.try_to_take(Lock.MESSAGE_COUNTS):
            return
        first, sealed = sql.fetch(_RANGE_SQL)[0]
        if first and sealed and first <= sealed:
            sql.execute(_ADVANCE_SQL, [first, min(sealed, first + STEP - 1)])


def totals() -> list[tuple[str, str, int]]:
    """The messages ever stored, by transport and answer."""
    return sql.fetch(_TOTALS_SQL)
