"""What reconciliation starts from: the wanted pages, the cells and the links."""

import threading
from datetime import datetime
from uuid import UUID

from django.db import connection
from django.db.models.functions import Now

from sectors.broadcast import wanted
from sectors.broadcast.models import LinkStatus
from sectors.broadcast.models.outages import STALE_AFTER

NO_CONTROLLER = 0

_CELLS_SQL = """
    SELECT coalesce(cell.controller_id, 0), count(*) || ':' ||
        sum(hashtextextended(concat_ws(' ', cell.id, cell.lac, cell.ci), 0))
    FROM plan_cell cell JOIN numbering_network network ON network.id = cell.network_id
    WHERE network.ours AND (%(key)s::bigint IS NULL OR coalesce(cell.controller_id, 0) = %(key)s)
    GROUP BY 1
"""
_NEWS_SQL = """
    SELECT EXISTS (SELECT FROM broadcast_notice WHERE controller_id = %(key)s) OR EXISTS (
        SELECT FROM broadcast_exchange WHERE controller_id = %(key)s AND answers IS NOT NULL
    )
"""

_pages: dict[str, dict[int, wanted.Wanted]] = {}
_deriving = threading.Lock()


def cell_digests(key: int | None = None) -> dict[int, str]:
    """For each controller, or for one, a text that changes when its cells do."""
    with connection.cursor() as cursor:
        cursor.execute(_CELLS_SQL, {"key": key})
        return dict(cursor.fetchall())


def pages_at(moment: datetime) -> tuple[str, dict[int, wanted.Wanted]]:
    """With their fingerprint. All controllers share one derivation."""
    fingerprint = wanted.fingerprint(moment)
    with _deriving:
        while fingerprint not in _pages:
            pages, before = wanted.wanted_at(moment), fingerprint
            fingerprint = wanted.fingerprint(moment)
            if fingerprint == before:  # or else an edit came in between
                _pages.clear()
                _pages[fingerprint] = pages
        return fingerprint, _pages[fingerprint]


def has_news(key: int) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(_NEWS_SQL, {"key": key})
        return bool(cursor.fetchone()[0])


def sessions() -> dict[int, UUID | None]:
    """The connection of each controller that is within reach."""
    live = LinkStatus.objects.filter(connected=True, renewed_at__gt=Now() - STALE_AFTER)
    return dict(live.values_list("controller_id", "session"))
