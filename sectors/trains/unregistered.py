"""Trains that a feed names by a number which no radio has registered."""

from datetime import datetime, timedelta

from ac_core.db import sql
from sectors.node.positions.history import SUBJECT_SQL
from sectors.trains.numbers import train_number

RECENT = timedelta(minutes=30)
_SLOT = 600  # seconds, as in the trigger that writes trains_visit
_NEWEST = f"""
    SELECT newest.id FROM (
        SELECT subject FROM trains_visit
        WHERE slot >= %s AND left(subject, 1) <> 'R' AND strpos(substr(subject, 2), %s) > 0
        UNION SELECT unnest(%s::text[])
    ) seen, LATERAL (
        SELECT id, msisdn, at FROM node_fix
        WHERE {SUBJECT_SQL} = seen.subject COLLATE "C" ORDER BY at DESC LIMIT 1
    ) newest
    WHERE newest.msisdn = '' AND (newest.at >= %s OR subject = ANY(%s))
    ORDER BY length(subject), subject
"""


def newest_fixes(now: datetime, text: str = "") -> list[int]:
    """The id of the newest fix of each that was seen recently and whose number holds `text`.
    A train with exactly that number is found however long ago it was seen."""
    since, number = now - RECENT, train_number(text)
    exact = [f"T{number}", f"F{text.strip()}"] if number else []
    found = sql.fetch(_NEWEST, [int(since.timestamp() // _SLOT), number, exact, since, exact])
    return [key for (key,) in found]
