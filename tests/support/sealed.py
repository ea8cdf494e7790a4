"""Stored messages, and a superuser who gets past the triggers."""

from datetime import UTC, datetime
from io import StringIO

from django.core.management import call_command
from django.db import connection, transaction

from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.evidence.wire.record import COLUMNS
from sectors.node.models import Fix

_COPIED = ", ".join(name for name in COLUMNS if name != "id")
FORGE = f"""
    INSERT INTO confirmations_message (id, {_COPIED})
    SELECT %s, {_COPIED} FROM confirmations_message LIMIT 1
"""


def store(count):
    """Stores messages, and returns their ids."""
    at = datetime(2026, 3, 3, 14, 2, 7, 123456, UTC)
    uuis = (None, b"", b"\0\3\xff")
    intake.store(
        intake.Arrival(at, "http", "Zürich", f"3184{n:07}", uuis[n % 3], b"raw %d" % n, "ACK", "")
        for n in range(count)
    )
    return sorted(Message.objects.order_by("-id").values_list("id", flat=True)[:count])


def locate(msisdn, at, **fields):
    """Stores a position that arrives now, and returns its id."""
    fields = {"received_at": datetime.now(UTC), "lat": 52.0, "lon": 5.0} | fields
    return Fix.objects.create(msisdn=msisdn, at=at, **fields).id


def tamper(statement, *values):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(statement, values)
        cursor.execute("SET LOCAL session_replication_role = origin")


def run(*command):
    call_command(*map(str, command), stdout=(output := StringIO()))
    return output.getvalue()
