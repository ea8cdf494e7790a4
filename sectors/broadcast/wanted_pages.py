"""What each cell should send at a moment.

The first of these decides: an open override, an open regular schedule, a regular schedule that is
silent between its windows, the plan in force.
"""

from collections.abc import Iterable
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from django.db.models import Q, QuerySet

from sectors.broadcast.models.schedules import DEFAULT_PERIOD, Schedule
from sectors.plan import in_force


class Wanted(NamedTuple):
    digits: str  # nine, as on the air
    period: int  # in units of 1.883 s
    by: str


def wanted_at(moment: datetime) -> dict[int, Wanted]:
    """Returns the pages by cell id. A cell that is absent sends no page.

    As in a plan, an id may be that of a cell which has since been deleted.
    """
    return decided_at(moment)[0]


def decided_at(moment: datetime) -> tuple[dict[int, Wanted], dict[int, str]]:
    """The pages, and for each silenced cell the name of what silences it."""
    plan = in_force.recorded_plan_at(moment)
    outline = in_force.outline_of(plan)
    planned: dict[int, Wanted] = {}
    for identities, cells in outline.lists:
        planned |= dict.fromkeys(cells, Wanted(digits_of(identities), DEFAULT_PERIOD, str(plan)))
    pages, foreign = planned.copy(), set(outline.foreign)
    silenced: dict[int, str] = {}
    ranked = [(_rank(row, moment), row) for row in _running(moment)]
    for rank, row in sorted(ranked, key=lambda pair: pair[0]):
        if not rank:
            continue
        silent = rank == _BETWEEN or row.sends == Schedule.Sends.SILENCE
        own = None if row.sends == Schedule.Sends.PLAN else digits_of(row.identities)
        for cell in set(outline.own if row.all_cells else row.cells) - foreign:
            if silent:
                pages.pop(cell, None)
                silenced[cell] = row.name
            elif own or cell in planned:
                pages[cell] = Wanted(own or planned[cell].digits, row.period, row.name)
                silenced.pop(cell, None)
    return pages, silenced


def fingerprint(moment: datetime) -> str:
    """Returns a text that changes whenever `wanted_at` may. It takes two small queries."""
    plan = in_force.key_at(moment)
    rows = [(row.pk, row.version, _rank(row, moment)) for row in _running(moment).defer("cells")]
    return sha256(repr((plan, rows)).encode()).hexdigest()


def digits_of(identities: Iterable[int]) -> str:
    """Returns the nine digits of UIC O-3152, 3.3. Without identities they are the NULL list."""
    return "".join(map(str, sorted(set(identities)))).ljust(9, "0")


_BETWEEN, _REGULAR, _OVERRIDE = 1, 2, 3


def _rank(row: Schedule, moment: datetime) -> int:
    if row.timing.is_open(moment):
        return _OVERRIDE if row.is_override else _REGULAR
    return _BETWEEN if row.between == Schedule.Between.SILENCE else 0


def _running(moment: datetime) -> QuerySet[Schedule]:
    return Schedule.objects.filter(Q(ends_at=None) | Q(ends_at__gt=moment), starts_at__lte=moment)
