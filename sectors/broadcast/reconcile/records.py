"""Keeps each cell's CellBroadcast, and appends a Record at each change."""

from collections.abc import Collection
from operator import itemgetter
from typing import NamedTuple

from ac_core.db import json_rows, sql
from sectors.broadcast.models import CellBroadcast, Record, State
from sectors.broadcast.reconcile.cell_state import CellState
from sectors.broadcast.reconcile.shown_state import Row, shown
from sectors.broadcast.wanted_pages import Wanted

_RECORDED = ("state", "fault", "wanted", "wanted_by", "confirmed", "confirmed_period", "serial")
_recorded = itemgetter(*_RECORDED)
# The ids are given for each table, so that neither is read whole.
_RECORD_SQL = f"""
    INSERT INTO broadcast_record (at, controller, cell_id, lac, ci, {", ".join(_RECORDED)})
    SELECT %s::timestamptz, %s, cell_id, lac, ci, {", ".join(_RECORDED)}
    FROM broadcast_cellbroadcast JOIN plan_cell cell ON cell.id = cell_id
    WHERE cell_id = ANY(%s::bigint[]) AND cell.id = ANY(%s::bigint[])
"""


class Entry(NamedTuple):
    cell_id: int
    lac: int
    ci: int
    wanted: Wanted | None
    known: CellState | None
    new: bool = False  # to this BSC, or under this LAC and CI


def enter(entries: list[Entry], controller: str, reachable: bool, now: str) -> None:
    stored = json_rows.load(CellBroadcast, "cell_id", [entry.cell_id for entry in entries])
    before = {row["cell_id"]: row for row in stored}
    rows, changed = [], []
    for entry in entries:
        old = before.get(entry.cell_id)
        row = shown(old, entry.wanted, entry.known, reachable, now) | {"cell_id": entry.cell_id}
        if row != old:
            rows.append(row)
        if entry.new or not old or _recorded(row) != _recorded(old):
            changed.append(entry.cell_id)
    json_rows.store(CellBroadcast, rows, key=["cell_id"])
    if changed:
        sql.fetch_raw(
            _RECORD_SQL, now, controller, json_rows.array(changed), json_rows.array(changed)
        )


def enter_departed(entries: list[Entry], controller: str, reachable: bool, now: str) -> None:
    """The history of a deleted cell goes on until its page is known to be gone."""
    if not entries:
        return
    latest = _latest([entry.cell_id for entry in entries])
    records = []
    for entry in entries:
        old = latest.get(entry.cell_id)
        if old is None:
            continue
        row = shown(old | {"wanted_period": None}, None, entry.known, reachable, now)
        if _recorded(row) != _recorded(old):
            records.append(_record(entry, row, controller, now))
    json_rows.store(Record, records)


def forget_foreign(now: str) -> None:
    """Drops the state of cells that now belong to another network."""
    foreign = CellBroadcast.objects.filter(cell__network__ours=False)
    Record.objects.bulk_create(
        Record(at=now, cell_id=key, lac=lac, ci=ci, state=State.UNCONTROLLED)
        for key, lac, ci in foreign.values_list("cell_id", "cell__lac", "cell__ci")
    )
    foreign.delete()


def _latest(cell_ids: Collection[int]) -> dict[int, Row]:
    rows = Record.objects.filter(cell_id__in=cell_ids).order_by("cell_id", "-at", "-id")
    return {row["cell_id"]: dict(row) for row in rows.distinct("cell_id").values()}


def _record(entry: Entry, row: Row, bsc: str, now: str) -> Row:
    where = {"cell_id": entry.cell_id, "lac": entry.lac, "ci": entry.ci, "controller": bsc}
    return {"at": now} | where | {name: row[name] for name in _RECORDED}
