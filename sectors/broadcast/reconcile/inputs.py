"""What reconciliation starts from: the wanted pages, the cells and the links."""

import threading
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from django.db.models.functions import Now

from ac_core.db import sql
from sectors.broadcast import wanted_pages
from sectors.broadcast.models import Link, LinkStatus
from sectors.broadcast.models.outages import STALE_AFTER
from sectors.broadcast.reconcile.rounds import Place

NO_BSC = 0

_OURS = "plan_cell cell JOIN numbering_network network ON network.id = network_id AND network.ours"
_DIGESTS_SQL = f"""
    SELECT coalesce(controller_id, 0), count(*) || ':' ||
        sum(hashtextextended(concat_ws(' ', cell.id, lac, ci), 0))
    FROM {_OURS} WHERE {{}} GROUP BY 1
"""
_STANDING_SQL = """
    SELECT bsc.name, coalesce(link.broadcasts, %s), status.session,
        coalesce(done.inputs, ''), done.session, done.due_at,
        EXISTS (SELECT FROM broadcast_notice WHERE controller_id = asked.key) OR EXISTS (
            SELECT FROM broadcast_exchange WHERE controller_id = asked.key AND answers IS NOT NULL
        )
    FROM (SELECT %s::bigint) asked(key)
    LEFT JOIN broadcast_progress done USING (key)
    LEFT JOIN plan_controller bsc ON bsc.id = asked.key
    LEFT JOIN broadcast_link link ON link.controller_id = asked.key
    LEFT JOIN broadcast_linkstatus status ON status.controller_id = asked.key
        AND connected AND greatest(statement_timestamp() - renewed_at,
            renewed_at - statement_timestamp()) <= %s
"""

_pages: dict[str, dict[int, wanted_pages.Wanted]] = {}
_deriving = threading.Lock()


class Standing(NamedTuple):
    """A BSC's settings, connection and progress at the start of its turn."""

    name: str | None  # None if there is no such BSC
    broadcasts: int
    session: UUID | None  # as in `sessions`
    last_inputs: str  # these three are its Progress
    last_session: UUID | None
    due_at: datetime | None
    has_news: bool


def standing(key: int) -> Standing:
    usual = Link._meta.get_field("broadcasts").default
    return Standing(*sql.fetch_raw(_STANDING_SQL, usual, key, STALE_AFTER)[0])


def cell_digests(key: int | None = None) -> dict[int, str]:
    """For each BSC, or for one, a text that changes when its cells do."""
    return dict(sql.fetch_raw(_DIGESTS_SQL.format("true" if key is None else _of(key))))


def places(key: int) -> dict[Place, int]:
    """Returns the ids of a BSC's cells, by LAC and CI."""
    rows = sql.fetch_raw(f"SELECT cell.id, lac, ci FROM {_OURS} WHERE {_of(key)}")
    return {(lac, ci): pk for pk, lac, ci in rows}


def pages_at(moment: datetime) -> tuple[str, dict[int, wanted_pages.Wanted]]:
    """Returns the wanted pages and their fingerprint. They are worked out once for all BSCs."""
    fingerprint = wanted_pages.fingerprint(moment)
    with _deriving:
        while fingerprint not in _pages:
            pages, before = wanted_pages.wanted_at(moment), fingerprint
            fingerprint = wanted_pages.fingerprint(moment)
            if fingerprint == before:  # otherwise an edit came in between
                _pages.clear()
                _pages[fingerprint] = pages
        return fingerprint, _pages[fingerprint]


def sessions() -> dict[int, UUID | None]:
    """Returns the session id of each BSC whose link is up."""
    lately = (Now() - STALE_AFTER, Now() + STALE_AFTER)
    live = LinkStatus.objects.filter(connected=True, renewed_at__range=lately)
    return dict(live.values_list("controller_id", "session"))


def _of(key: int) -> str:
    return "controller_id IS NULL" if key == NO_BSC else f"controller_id = {key:d}"
