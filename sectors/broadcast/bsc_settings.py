"""A controller and its link, which people edit as one thing."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Count, QuerySet

from numbering import history
from sectors.broadcast.models import Link
from sectors.plan.models import Controller

FIELDS = ("mode", "address", "port", "period_format", "broadcasts")


def controllers() -> QuerySet[Controller]:
    rows = Controller.objects.select_related("link", "status")
    return rows.annotate(cell_count=Count("cells")).order_by("name")


def link_of(controller: Controller) -> Link:
    """The stored link, or the defaults."""
    return getattr(controller, "link", None) or Link()


def version_of(controller: Controller) -> int:
    """It grows with every change of either row."""
    link = link_of(controller)
    return controller.version + (link.version if link.pk else 0)


@transaction.atomic
def save(pk: int | None, values: dict[str, Any], actor: str, version: int | None) -> Controller:
    """Adds a controller, or changes the one read at `version`. `values` may be partial."""
    controller = Controller()
    if pk is not None:
        stored = Controller.objects.select_for_update().filter(pk=pk).first()
        if stored is None:
            raise history.Conflict.over("controller", pk, "The controller")
        if version_of(stored) != version:
            raise history.Conflict(f"{stored} was changed after you read it. Nothing was saved.")
        controller = stored
    link = link_of(controller)
    controller.name = values.get("name", controller.name)
    _write(controller, actor)
    link.controller = controller
    for name in values.keys() & FIELDS:
        setattr(link, name, values[name])
    link.address = link.address or None
    if link.mode == Link.Mode.CLIENT and link.address is None:
        raise ValidationError({"address": "Give the address that we connect to."})
    _write(link, actor)
    return controllers().get(pk=controller.pk)


def _write(row: Controller | Link, actor: str) -> None:
    row.full_clean(validate_constraints=False)
    row.check_constraints()
    with history.changing(row, actor):
        row.save()
