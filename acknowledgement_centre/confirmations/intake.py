"""Judges what a peer delivered, and stores it. Every transport passes through here."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.db import connection, transaction

from ac_core.db.backend.standby import DURABLE_SQL
from acknowledgement_centre.confirmations.wire.uui import Answer, Unintelligible, check


class Arrival(NamedTuple):
    """A row of `Message`. Its `answer` may be sent once the row is committed, and no sooner."""

    received_at: datetime
    transport: str
    peer: str
    msisdn: str
    uui: bytes | None
    raw: bytes
    answer: str
    fault: str
    kind: str = "confirmation"
    origin: str = ""


COPY_SQL = f"COPY confirmations_message ({', '.join(Arrival._fields)}) FROM STDIN (FORMAT BINARY)"
COPY_TYPES = ("timestamptz", "text", "text", "text", "bytea", "bytea", *["text"] * 4)


def judge(uui: bytes) -> tuple[Answer, str]:
    """The answer to send once these octets are stored, and the reason if it is a refusal."""
    try:
        check(uui)
    except Unintelligible as fault:
        return Answer.NACK_2, str(fault)
    return Answer.ACK, ""


def store(arrivals: Iterable[Arrival]) -> None:
    """Commits all or none; raises `django.db.Error` when the commit is not certain."""
    with transaction.atomic(), connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(DURABLE_SQL)
        with cursor.copy(COPY_SQL) as copy:
            copy.set_types(COPY_TYPES)
            for arrival in arrivals:
                copy.write_row(arrival)
