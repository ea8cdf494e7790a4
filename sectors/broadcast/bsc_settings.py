"""A BSC and its link, which people edit as one thing."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Count, QuerySet

from numbering import history
from sectors.broadcast.models import Link
from sectors.plan.models import Bsc

FIELDS = ("mode", "address", "port", "period_format", "broadcasts")


def bscs() -> QuerySet[Bsc]:
    rows = Bsc.objects.select_related("link", "status")
    return rows.annotate(cell_count=Count("cells")).order_by("name")


def link_of(controller: Bsc) -> Link:
    """Returns the BSC's stored link, or an unsaved one with the defaults."""
    return getattr(controller, "link", None) or Link()


def version_of(controller: Bsc) -> int:
    """Returns one version for the BSC and its link, which grows whenever either changes."""
    link = link_of(controller)
    return controller.version + (link.version if link.pk else 0)


@transaction.atomic
def save(pk: int | None, values: dict[str, Any], actor: str, version: int | None) -> Bsc:
    """Adds a BSC, or changes the one read at `version`. `values` may be partial."""
    bsc = Bsc()
    if pk is not None:
        stored = Bsc.objects.select_for_update().filter(pk=pk).first()
        if stored is None:
            raise history.Conflict.over(Bsc.history_kind, pk, "The BSC")
        if version_of(stored) != version:
            raise history.Conflict(f"{stored} was changed after you read it. Nothing was saved.")
        bsc = stored
    link = link_of(bsc)
    bsc.name = values.get("name", bsc.name)
    _write(bsc, actor)
    link.controller = bsc
    for name in values.keys() & FIELDS:
        setattr(link, name, values[name])
    link.address = link.address or None
    if link.mode == Link.Mode.CLIENT and link.address is None:
        raise ValidationError({"address": "Give the address that we connect to."})
    _write(link, actor)
    return bscs().get(pk=bsc.pk)


def _write(row: Bsc | Link, actor: str) -> None:
    row.full_clean(validate_constraints=False)
    row.check_constraints()
    with history.changing(row, actor):
        row.save()
