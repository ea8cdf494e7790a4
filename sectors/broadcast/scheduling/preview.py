"""What each of our cells will send at a moment, and how much of its channel that takes."""

from collections import Counter
from datetime import datetime
from typing import NamedTuple

from sectors.broadcast import wanted_pages
from sectors.broadcast.models.schedules import PERIOD_UNIT
from sectors.plan import in_force
from sectors.plan.models import Cell


class Sending(NamedTuple):
    id: int
    cell: str
    name: str
    controller: str | None
    digits: str | None  # None: no page
    period: int | None
    by: str
    missing: list[int]  # identities that the plan gives, and the page lacks

    @property
    def identities(self) -> list[int]:
        return [int(digit) for digit in (self.digits or "").rstrip("0")]

    @property
    def seconds(self) -> float | None:
        return seconds_of(self.period) if self.period else None

    @property
    def load_percent(self) -> float:
        return load_of(self.period) if self.period else 0


class Load(NamedTuple):
    period: int
    seconds: float
    load_percent: float
    cells: int


def sendings_at(moment: datetime) -> list[Sending]:
    pages, silenced = wanted_pages.decided_at(moment)
    planned = in_force.content_of(in_force.recorded_plan_at(moment)).broadcasts
    cells = Cell.objects.filter(network__ours=True)
    found = []
    for key, lac, ci, name, bsc in cells.values_list("id", "lac", "ci", "name", "controller__name"):
        digits, period, by = pages.get(key) or (None, None, silenced.get(key, ""))
        missing = [one for one in planned.get(key, ()) if str(one) not in (digits or "")]
        found.append(Sending(key, f"{lac}-{ci}", name, bsc, digits, period, by, missing))
    return found


def loads_of(sendings: list[Sending]) -> list[Load]:
    """Returns the loads on the broadcast channels, the heaviest first."""
    counts = sorted(Counter(row.period for row in sendings if row.period).items())
    return [Load(period, seconds_of(period), load_of(period), cells) for period, cells in counts]


def seconds_of(period: int) -> float:
    return round(period * PERIOD_UNIT, 3)


def load_of(period: int) -> float:
    """A cell's basic broadcast channel carries one page in each 1.883 s."""
    return round(100 / period, 2)
