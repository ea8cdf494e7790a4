"""Deletes a BSC, but never while it has cells, nor unawares while it may be sending our pages."""

from django.db import transaction
from django.db.models.functions import Now

from ac_core.db import sql
from ac_core.db.locks import Lock
from numbering import history
from sectors.broadcast import bsc_settings, current_state
from sectors.broadcast.models import Exchange, Holding, Outage, Progress
from sectors.broadcast.reconcile.cell_state import CellState
from sectors.plan.models import Bsc

_NAMED = 3


def obstacle(bsc: Bsc) -> str:
    """Why the BSC cannot be deleted now, whatever the planner states. Empty if it can."""
    if cells := list(bsc.cells.values_list("lac", "ci")):
        return (
            f"{bsc} still has {_named(cells)}. A plan reaches a cell only through its BSC, "
            "so first move the cells to another BSC, or delete them."
        )
    if current_state.reach_of(bsc).connected and (cells := _uncleared(bsc)):
        return (
            f"{bsc} has not yet confirmed that our pages are gone from {_named(cells)}. "
            "The centre is removing them. Try again in a moment."
        )
    return ""


def doubt(bsc: Bsc) -> str:
    """What the planner must rule out, because the centre cannot. Empty if there is nothing."""
    if current_state.reach_of(bsc).connected or not (cells := _uncleared(bsc)):
        return ""
    return (
        f"{bsc} is out of reach, and may still be broadcasting our pages in {_named(cells)}. "
        "Once it is deleted, the centre cannot stop them."
    )


@transaction.atomic
def delete(pk: int, actor: str, version: int | None, gone_for_good: bool = False) -> None:
    """Raises `Conflict`. The link process drops the connection when it next reads the BSCs."""
    sql.execute("SELECT pg_advisory_xact_lock(%s, %s::int)", [Lock.BSC_TURN, pk])
    bsc = Bsc.objects.select_for_update().filter(pk=pk).first()
    if bsc is None:
        raise history.Conflict.over(Bsc.history_kind, pk, "The BSC")
    if version not in (None, bsc_settings.version_of(bsc)):
        raise history.Conflict(f"{bsc} was changed after you read it. Nothing was deleted.")
    if reason := obstacle(bsc):
        raise history.Conflict(reason)
    if (reason := doubt(bsc)) and not gone_for_good:
        raise history.Conflict(f"{reason} Let it connect, or state that it is gone for good.")
    # The link's status goes with the BSC, and past states must still know when the link ended.
    reach = current_state.reach_of(bsc)
    began_at = Now() if reach.connected else reach.since or Now()
    Outage.objects.create(
        controller_id=pk, name=bsc.name, began_at=began_at, ended_at=Now(), disconnected=True
    )
    Progress.objects.filter(key=pk).delete()
    history.delete(bsc, actor)


def _uncleared(bsc: Bsc) -> list[tuple[int, int]]:
    """The cells in which it may hold a page of ours."""
    if not hasattr(bsc, "status"):
        return []  # it has never connected
    asking = Exchange.objects.filter(controller=bsc).exists()  # a page may be on its way
    rows = Holding.objects.filter(controller=bsc)
    known = {(row.lac, row.ci): CellState.from_json(row.knowledge) for row in rows}
    return [place for place, state in known.items() if asking or state.held or state.doubted]


def _named(cells: list[tuple[int, int]]) -> str:
    labels = ", ".join(f"{lac}-{ci}" for lac, ci in sorted(cells)[:_NAMED])
    more = f" and {len(cells) - _NAMED:,} more" if cells[_NAMED:] else ""
    return f"cell{'s' * (len(cells) > 1)} {labels}{more}"
