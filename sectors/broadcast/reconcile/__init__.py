"""Brings every cell's confirmed page into line with its intended one."""

from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from sectors.broadcast import wanted_pages
from sectors.broadcast.models import Exchange, Notice, Progress
from sectors.broadcast.reconcile import inputs, wakeup
from sectors.broadcast.reconcile.turn import drive
from sectors.plan.models import Bsc, Cell

__all__ = ["behind", "drive", "retry"]


def behind() -> list[int]:
    """Returns the keys of the BSCs for which `drive` has work to do."""
    now = timezone.now()
    pages, cells, sessions = wanted_pages.fingerprint(now), inputs.cell_digests(), inputs.sessions()
    resting = Progress.objects.filter(Q(due_at=None) | Q(due_at__gt=now))
    done = {row.key: (row.inputs, row.session) for row in resting}
    news = {
        *Exchange.objects.filter(answers__isnull=False).values_list("controller_id", flat=True),
        *Notice.objects.values_list("controller_id", flat=True).distinct(),
    }
    keys = [*Bsc.objects.values_list("pk", flat=True), inputs.NO_BSC]
    return [
        key
        for key in keys
        if key in news or done.get(key) != (pages + cells.get(key, ""), sessions.get(key))
    ]


def retry(cell_ids: Iterable[int]) -> int:
    """Has these cells queried and their pages written again. Returns how many have a BSC."""
    cells = Cell.objects.filter(pk__in=list(cell_ids), network__ours=True).exclude(controller=None)
    named = defaultdict(list)
    for bsc, lac, ci in cells.values_list("controller_id", "lac", "ci"):
        named[bsc].append([lac, ci, None])
    Notice.objects.bulk_create(
        Notice(controller_id=bsc, kind=Notice.Kind.RETRY, cells=own) for bsc, own in named.items()
    )
    transaction.on_commit(wakeup.wake)
    return sum(map(len, named.values()))
