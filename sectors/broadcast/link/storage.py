"""The queries of the link process."""

import json
import socket
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models.functions import Now

from ac_core.db import sql
from ac_core.db.locks import Lock
from sectors.broadcast.link.conversation import News
from sectors.broadcast.link.round import Round
from sectors.broadcast.models import Exchange, LinkStatus
from sectors.broadcast.reconcile.turn import REQUESTS_CHANNEL

# Both select from the table of BSCs, because a BSC may be deleted while it is connected.
_STATUS_SQL = """
    INSERT INTO broadcast_linkstatus AS old
        (controller_id, connected, since, renewed_at, peer, node, session, fault)
    SELECT id, %s, now(), now(), %s, %s, %s, %s FROM plan_controller WHERE id = %s FOR KEY SHARE
    ON CONFLICT (controller_id) DO UPDATE SET
        since = CASE WHEN old.connected OR excluded.connected THEN now() ELSE old.since END,
        connected = excluded.connected, renewed_at = now(), peer = excluded.peer,
        node = excluded.node, session = excluded.session, fault = excluded.fault
"""
_NOTICE_SQL = """
    INSERT INTO broadcast_notice (controller_id, kind, cells)
    SELECT id, %s, %s::jsonb FROM plan_controller WHERE id = %s FOR KEY SHARE
"""


def listen() -> int:
    """Returns the descriptor that becomes readable when a worker has stored requests."""
    sql.execute(f"LISTEN {REQUESTS_CHANNEL}")
    return int(connection.connection.fileno())


def notified() -> bool:
    with connection.wrap_database_errors:
        return bool(list(connection.connection.notifies(timeout=0)))


def claim(key: int) -> bool:
    """Takes the lock that lets only one process speak to a BSC.

    It may be taken repeatedly, and is released when the process ends.
    """
    return bool(sql.fetch("SELECT pg_try_advisory_lock(%s, %s::int)", [Lock.BSC_LINK, key])[0][0])


def release(key: int) -> None:
    sql.execute("SELECT pg_advisory_unlock(%s, %s::int)", [Lock.BSC_LINK, key])


def report_up(key: int, peer: str, session: UUID) -> None:
    sql.execute(_STATUS_SQL, [True, peer, socket.gethostname(), session, "", key])


def report_down(key: int, peer: str, fault: str) -> None:
    sql.execute(_STATUS_SQL, [False, peer, socket.gethostname(), None, fault, key])


def renew(sessions: Collection[UUID]) -> None:
    LinkStatus.objects.filter(session__in=sessions).update(renewed_at=Now())


def supposedly_up() -> dict[int, str]:
    return dict(LinkStatus.objects.filter(connected=True).values_list("controller_id", "peer"))


def requests_for(sessions: Collection[UUID]) -> list[tuple[UUID, int, Any]]:
    waiting = Exchange.objects.filter(session__in=sessions, answers__isnull=True)
    return list(waiting.values_list("session", "pk", "requests"))


def store_answers(round: Round) -> None:
    statement = "UPDATE broadcast_exchange SET answers = %s::jsonb WHERE id = %s"
    sql.execute(statement, [json.dumps(round.answers), round.key])


def store_news(key: int, news: list[News]) -> None:
    for kind, cells in news:
        sql.execute(_NOTICE_SQL, [kind, json.dumps(cells), key])
