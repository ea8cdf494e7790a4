"""Queues calls for assessment when positions that bear on them are stored, however late."""

from datetime import datetime, timedelta
from typing import Any

from django.db import connection, transaction

from acknowledgement_centre.calls.alarms.lifecycle import NEWS
from acknowledgement_centre.calls.correlation.tolerances import LONGEST_CALL

BEFORE, AFTER = timedelta(hours=3), timedelta(minutes=30)  # a call's start, and its end
CLOSE = timedelta(minutes=2)  # positions this near to a call in time decide its verdicts
SOONEST, LATEST = timedelta(seconds=2), timedelta(minutes=5)
SHARE = 0.2  # of their distance in time, that other positions wait
BACKLOG = timedelta(hours=24)  # a position this late after its call raises no alarm
_MOST_ROWS = 20_000
_GAP = timedelta(minutes=1)  # stretches this close together are followed as one

_TAKE = """
    WITH taken AS (
        DELETE FROM trains_freshpositions WHERE id = ANY (
            ARRAY(SELECT id FROM trains_freshpositions ORDER BY id LIMIT %s)
        ) RETURNING first_at, last_at
    )
    SELECT first_at, last_at FROM taken GROUP BY 1, 2 ORDER BY 1, 2"""
# A call's id is that of its first message, whose `stored_at` says whether it was seen live. Such a
# call counts as noticed when it began, so that delayed positions can still raise alarms.
_QUEUE = """
    INSERT INTO calls_review AS review (call_id, listed_at, noticed_at, due_at)
    SELECT id, listed_at,
        CASE WHEN ended_at >= %(now)s - %(backlog)s AND ended_at + %(news)s >= (
            SELECT stored_at FROM confirmations_message message WHERE message.id = near.id
        ) THEN listed_at ELSE %(now)s END,
        %(now)s + CASE WHEN apart <= %(close)s THEN %(soonest)s
            ELSE least(apart * %(share)s, %(latest)s) END
    FROM (
        SELECT id, listed_at, ended_at,
            min(greatest(started_at - last_at, first_at - ended_at)) AS apart
        FROM unnest(%(firsts)s::timestamptz[], %(lasts)s::timestamptz[]) fresh (first_at, last_at),
        LATERAL (
            SELECT id, listed_at, started_at,
                CASE WHEN running THEN greatest(ended_at, %(now)s) ELSE ended_at END AS ended_at
            FROM calls_call
            WHERE listed_at BETWEEN first_at - %(after)s - %(longest)s AND last_at + %(before)s
            OFFSET 0
        ) AS call
        WHERE first_at <= ended_at + %(after)s GROUP BY 1, 2, 3
    ) near
    ON CONFLICT (call_id) DO UPDATE SET
        noticed_at = least(review.noticed_at, excluded.noticed_at),
        due_at = CASE WHEN review.due_at > excluded.due_at THEN excluded.due_at
            ELSE review.due_at END
    WHERE review.due_at > excluded.due_at OR review.noticed_at > excluded.noticed_at"""


@transaction.atomic
def follow(now: datetime) -> None:
    """Queues reviews for new positions. A review that is already due sooner keeps its time."""
    with connection.cursor() as sql:
        sql.execute(_TAKE, [_MOST_ROWS])
        if not (stretches := _joined(sql.fetchall())):
            return
        values: dict[str, Any] = {
            "firsts": [first for first, _ in stretches],
            "lasts": [last for _, last in stretches],
            "now": now,
            "before": BEFORE,
            "after": AFTER,
            "longest": timedelta(seconds=LONGEST_CALL),
            "close": CLOSE,
            "soonest": SOONEST,
            "latest": LATEST,
            "share": SHARE,
            "news": NEWS,
            "backlog": BACKLOG,
        }
        sql.execute(_QUEUE, values)


def _joined(stretches: list[tuple[datetime, datetime]]) -> list[tuple[datetime, datetime]]:
    """Joins stretches of time that lie close together. They must be in order of their starts."""
    joined = stretches[:1]
    for first, last in stretches[1:]:
        if first - joined[-1][1] <= _GAP:
            joined[-1] = joined[-1][0], max(joined[-1][1], last)
        else:
            joined.append((first, last))
    return joined
