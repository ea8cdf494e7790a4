"""The link process's side of the database."""

import json
import socket
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models.functions import Now

from sectors.broadcast.link.conversation import News
from sectors.broadcast.link.round import Round
from sectors.broadcast.models import Exchange, LinkStatus
from sectors.broadcast.reconcile.turn import REQUESTS_CHANNEL

_LINK_LOCK = 0x43424C4B

# Both select from the BSCs, because one may be deleted while it is connected.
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
    _run(f"LISTEN {REQUESTS_CHANNEL}")
    return int(connection.connection.fileno())


def notified() -> bool:
    with connection.wrap_database_errors:
        return bool(list(connection.connection.notifies(timeout=0)))


def claim(key: int) -> bool:
    """Only one process speaks to a BSC. Claims nest, and end with the process."""
    return _run("SELECT pg_try_advisory_lock(%s, %s::int)", _LINK_LOCK, key) == (True,)


def release(key: int) -> None:
    _run("SELECT pg_advisory_unlock(%s, %s::int)", _LINK_LOCK, key)


def report_up(key: int, peer: str, session: UUID) -> None:
    _run(_STATUS_SQL, True, peer, socket.gethostname(), session, "", key)


def report_down(key: int, peer: str, fault: str) -> None:
    _run(_STATUS_SQL, False, peer, socket.gethostname(), None, fault, key)


def renew(sessions: Collection[UUID]) -> None:
    LinkStatus.objects.filter(session__in=sessions).update(renewed_at=Now())


def supposedly_up() -> dict[int, str]:
    return dict(LinkStatus.objects.filter(connected=True).values_list("controller_id", "peer"))


def requests_for(sessions: Collection[UUID]) -> list[tuple[UUID, int, Any]]:
    waiting = Exchange.objects.filter(session__in=sessions, answers__isnull=True)
    return list(waiting.values_list("session", "pk", "requests"))


def store_answers(round: Round) -> None:
    sql = "UPDATE broadcast_exchange SET answers = %s::jsonb WHERE id = %s"
    _run(sql, json.dumps(round.answers), round.key)


def store_news(key: int, news: list[News]) -> None:
    for kind, cells in news:
        _run(_NOTICE_SQL, kind, json.dumps(cells), key)


def _run(sql: str, *parameters: Any) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return cursor.fetchone() if cursor.description else None
