"""One turn for one BSC: take in its answers and news, record, and send what is next.

A turn is one transaction, so a turn that is repeated, lost or killed does no harm.
"""

import logging
from datetime import UTC, datetime
from math import inf
from uuid import UUID

from django.db import IntegrityError, OperationalError, transaction
from django.utils import timezone
from psycopg.errors import LockNotAvailable

from ac_core.db import json_rows, sql
from ac_core.db.locks import Lock
from sectors.broadcast.models import Exchange, Progress
from sectors.broadcast.reconcile import decisions, inputs, records, rounds, transitions
from sectors.broadcast.reconcile.holdings import Holdings

log = logging.getLogger(__name__)

REQUESTS_CHANNEL = "cbsp_requests"


def drive(key: int) -> None:
    """Runs one turn. `key` is a BSC's id, or `NO_BSC`."""
    try:
        with transaction.atomic():
            sql.execute("SET LOCAL lock_timeout = '5s'")
            sql.execute("SELECT pg_advisory_xact_lock(%s, %s::int)", [Lock.BSC_TURN, key])
            # Shorter than `deadlock_timeout`, so that in a deadlock the turn fails, not an import.
            sql.execute("SET LOCAL lock_timeout = '500ms'")
            cells = inputs.cell_digests(key).get(key, "")
            if _turn(key, cells) and inputs.cell_digests(key).get(key, "") != cells:
                transaction.set_rollback(True)  # a cell that has moved is another turn's to write
    except (IntegrityError, OperationalError) as error:
        if isinstance(error, OperationalError) and type(error.__cause__) is not LockNotAvailable:
            raise
        log.info("BSC %s was edited during its turn, which will be repeated: %s", key, error)


def _turn(key: int, cells: str) -> bool:
    """Returns whether there was anything to do."""
    now = timezone.now()
    fingerprint, pages = inputs.pages_at(now)
    found = inputs.standing(key)
    session, due_at = found.session, found.due_at
    current = (found.last_inputs, found.last_session) == (fingerprint + cells, session)
    if current and not (due_at and due_at <= now) and not found.has_news:
        return False
    places = inputs.places(key)
    seconds, at = now.timestamp(), json_rows.moment(now.timestamp())
    if key == inputs.NO_BSC:
        entries = [records.Entry(pk, *place, pages.get(pk), None) for place, pk in places.items()]
        records.enter(entries, "", False, at)
    elif found.name is not None:
        holdings = Holdings(key, places)
        waiting = _take_answers(holdings, session, seconds)
        if session and session != found.last_session:
            holdings.change_all(transitions.connected)
        holdings.take_notices(keep=waiting)
        holdings.aim(pages)
        due_at = None
        if session and not waiting:
            due_at = _send(holdings, session, seconds, found.broadcasts)
        records.enter(holdings.entries(pages), found.name, bool(session), at)
        records.enter_departed(holdings.departed(), found.name, bool(session), at)
        holdings.save(tidy=not waiting)
    if not found.last_inputs.endswith(cells) or not cells:
        records.forget_foreign(at)
    progress = {"key": key, "inputs": fingerprint + cells, "session": session, "due_at": due_at}
    json_rows.store(Progress, [progress], key=["key"])
    return True


def _take_answers(holdings: Holdings, session: UUID | None, now: float) -> bool:
    """Returns whether the link is still busy with the last round."""
    for exchange in json_rows.load(Exchange, "controller_id", [holdings.key]):  # one at most
        if exchange["answers"] is None and UUID(exchange["session"]) == session:
            return True
        for place, results in rounds.unpack(exchange["requests"], exchange["answers"]).items():
            holdings.known[place] = transitions.answered(holdings.known[place], results, now)
        json_rows.delete(Exchange, [exchange["id"]])
    return False


def _send(holdings: Holdings, session: UUID, now: float, broadcasts: int) -> datetime | None:
    """Queues the next requests and returns when to look again. Answers start a turn themselves."""
    steps = {at: decisions.steps(known, now, broadcasts) for at, known in holdings.known.items()}
    if requests := rounds.pack(steps):
        exchange = {"controller_id": holdings.key, "session": session, "requests": requests}
        json_rows.store(Exchange, [exchange])
        sql.fetch_raw(f"NOTIFY {REQUESTS_CHANNEL}")
        return None
    due = min((decisions.due_at(k, now, broadcasts) for k in holdings.known.values()), default=inf)
    return None if due == inf else datetime.fromtimestamp(due, UTC)
