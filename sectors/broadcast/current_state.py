"""Each cell's broadcast state now, as pages, alarms and the API show it.

A stored state is trusted only while its BSC's link is up and renewed, because the processes that
would correct it may be the ones that have stopped.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Value, When
from django.db.models.functions import Now
from django.utils import timezone

from sectors.broadcast import wanted_pages
from sectors.broadcast.models import CellBroadcast, LinkStatus, Progress, State
from sectors.broadcast.models.outages import STALE_AFTER
from sectors.plan.models import Bsc

FAULTY = (State.FAILED, State.SILENT)
CONCERNED = ~Q(wanted="", confirmed="")  # it has a page to send, or one to stop


@dataclass(frozen=True, slots=True)
class Broadcast:
    state: str = State.UNKNOWN.value
    since: datetime | None = None
    fault: str = ""
    controller: str = ""
    wanted: str = ""
    wanted_by: str = ""
    confirmed: str = ""  # the last list confirmed by then, which may no longer have been on the air
    confirmed_period: int | None = None
    serial: int | None = None

    @property
    def broadcasting(self) -> str | None:
        """The nine digits on the air; empty if no page is sent; None if that is not known."""
        if self.state == State.CONFIRMED:
            return self.confirmed
        return "" if self.state == State.IDLE else None


@dataclass(frozen=True, slots=True)
class Reach:
    connected: bool
    since: datetime | None = None  # None if it has never connected, or nobody knows
    fault: str = ""
    peer: str = ""


def reach_of(controller: Bsc) -> Reach:
    status: LinkStatus | None = getattr(controller, "status", None)
    if status is None:
        return Reach(False, fault="It has never connected.")
    if not status.connected:
        return Reach(False, status.since, status.fault or "It is not connected.")
    now = timezone.now()
    if abs(now - status.renewed_at) > STALE_AFTER:
        since = status.renewed_at if status.renewed_at < now else None  # the clock stepped back
        return Reach(False, since, "The centre's link process has stopped reporting.")
    return Reach(True, status.since, peer=status.peer)


def broadcasts() -> QuerySet[Any]:
    """Returns the `CellBroadcast` rows. `shown` is each one's state, allowing for lost links."""
    lately = (timezone.now() - STALE_AFTER, Now() + STALE_AFTER)
    live = LinkStatus.objects.filter(connected=True, renewed_at__range=lately)
    # What was confirmed over an earlier connection may have been lost with it.
    earlier = Progress.objects.filter(key=OuterRef("pk")).exclude(session=OuterRef("session"))
    reached = Q(cell__controller__in=live.exclude(Exists(earlier)).values("pk"))
    shown = Case(
        When(cell__controller=None, then=Value(State.UNCONTROLLED.value)),
        When(reached, then=F("state")),
        default=Value(State.UNKNOWN.value),
    )
    return CellBroadcast.objects.annotate(shown=shown)


def detailed() -> QuerySet[Any]:
    rows = broadcasts().select_related("cell__network", "cell__controller__status")
    return rows.defer("cell__coverage")


@dataclass(frozen=True, slots=True)
class Summary:
    states: dict[str, int]  # every cell, by state
    total: int  # cells with a page to send or to stop
    confirmed: int
    up_to_date: bool  # False until the workers have taken up the latest plan and schedules


def summary() -> Summary:
    counted = broadcasts().values_list("shown")
    counted = counted.annotate(all=Count("pk"), concerned=Count("pk", filter=CONCERNED))
    states, total = dict.fromkeys(State.values, 0), 0
    for state, count, concerned in counted:
        states[state] = count
        total += concerned
    taken_up = Progress.objects.filter(inputs__startswith=wanted_pages.fingerprint(timezone.now()))
    behind = Bsc.objects.exclude(pk__in=taken_up.values("key")).exists()
    return Summary(states, total, states[State.CONFIRMED], not behind)


def faulty_ids(among: list[int] | None = None) -> list[int]:
    """Returns the ids of the cells that a retry can help."""
    rows = broadcasts().filter(shown__in=FAULTY).order_by("pk")
    return list((rows if among is None else rows.filter(pk__in=among)).values_list("pk", flat=True))


def as_broadcast(row: Any) -> Broadcast:
    """Converts a row that `detailed` returned."""
    since, fault = row.state_since, row.fault
    bsc = row.cell.controller
    if bsc is None:
        fault = "The cell has no BSC." if row.wanted else ""
    elif row.shown == State.UNKNOWN and not (reach := reach_of(bsc)).connected:
        since, fault = reach.since, f"{bsc} is out of reach. {reach.fault}"
    elif row.shown != row.state:
        since, fault = bsc.status.since, "The link is back, and the cell is not checked yet."
    return Broadcast(
        state=row.shown,
        since=since,
        fault=fault,
        controller=str(bsc or ""),
        wanted=row.wanted,
        wanted_by=row.wanted_by,
        confirmed=row.confirmed,
        confirmed_period=row.confirmed_period,
        serial=row.serial,
    )
