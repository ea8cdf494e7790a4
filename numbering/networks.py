"""Changes to networks and MSCs that reach beyond their own row."""

from dataclasses import replace
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import F
from django.utils import timezone

from ac_core.db.tracked import Tracked
from numbering import history
from numbering.areas import store
from numbering.differences import kind_of
from numbering.history import Conflict
from numbering.models import Area, Change, Msc, Network, Side


@transaction.atomic
def make_ours(network: Network, actor: str, version: int | None = None) -> None:
    """Makes a network ours.

    If ours was the nameless stand-in, its rows move to this network and it is deleted. A real
    network keeps its rows.
    """
    rows = list(Network.objects.select_for_update().order_by("pk"))
    former = next((row for row in rows if row.ours), None)
    if former == network:
        return
    with history.changing(network, actor, version):
        if former is not None and former.is_stand_in:
            _hand_over(former, network, actor)
        elif former is not None:
            with history.changing(former, actor):
                former.ours = False
                former.save()
        network.ours = True
        network.save()


def delete_network(network: Network, actor: str, version: int | None = None) -> None:
    if network.ours:
        raise Conflict(f"{network} is our network. Choose another as ours before you delete it.")
    _refuse_if_any(Area.objects.filter(sides__network=network), f"{network} takes part in")
    history.delete(network, actor, version)


@transaction.atomic
def delete_msc(msc: Msc, actor: str, version: int | None = None) -> None:
    Msc.objects.select_for_update().filter(pk=msc.pk).first()  # waits for areas being saved
    _refuse_if_any(Area.objects.filter(anchor=msc), f"{msc} is the anchor of")
    _refuse_if_any(Area.objects.filter(sides__relays__contains=[msc.pk]), f"{msc} relays")
    history.delete(msc, actor, version)


def _refuse_if_any(areas: Any, reason: str) -> None:
    if count := areas.count():
        numbers = ", ".join(areas.order_by("number").values_list("number", flat=True)[:5])
        which = f"area {numbers}" if count == 1 else f"{count:,} areas, such as {numbers}"
        raise Conflict(f"{reason} {which}. Nothing was deleted.")


def _hand_over(stand_in: Network, heir: Network, actor: str) -> None:
    areas = store.load(Area.objects.filter(sides__network=stand_in).order_by("id"))
    if both := next((area for area in areas if area.side(heir.pk)), None):
        raise Conflict(
            f"Area {both.number} lies both in our network and in {heir}, so they cannot be one. "
            "Nothing was changed."
        )
    for relation in Network._meta.related_objects:
        if relation.related_model is not Side:
            _move(relation, stand_in, heir, actor)
    moved = []
    for area in areas:
        sides = (
            replace(side, network=heir.pk) if side.network == stand_in.pk else side
            for side in area.sides
        )
        moved.append(replace(area, sides=tuple(sides)))
    try:
        store.save(moved, actor)
    except store.NumberTaken as taken:
        raise Conflict(f"{taken} So has our network. Nothing was changed.") from taken
    heir.amni = stand_in.amni if heir.amni is None else heir.amni
    neighbours = list(stand_in.neighbours.exclude(pk=heir.pk))
    with history.changing(stand_in, actor):
        stand_in.delete()
    heir.international_code = heir.international_code or stand_in.international_code
    heir.neighbours.add(*neighbours)


def _move(relation: Any, stand_in: Network, heir: Network, actor: str) -> None:
    model, name = relation.related_model, relation.field.name
    rows = model._base_manager.filter(**{name: stand_in})
    tracked = issubclass(model, Tracked)
    before = {row.pk: row.snapshot() for row in rows.select_related()} if tracked else {}
    try:
        with transaction.atomic():
            if relation.many_to_many:
                for row in rows:
                    getattr(row, name).add(heir)
                    getattr(row, name).remove(stand_in)
            else:
                rows.update(**{name: heir})
    except IntegrityError as error:
        raise Conflict(
            f"The {model._meta.verbose_name_plural} of our network clash with those of {heir}. "
            "Rename or delete those that both have. Nothing was changed."
        ) from error
    if before:
        moved, kind, now = model._base_manager.filter(pk__in=before), kind_of(model), timezone.now()
        moved.update(version=F("version") + 1)
        Change.objects.bulk_create(
            history.entry(kind, row.pk, row.history_key, before[row.pk], row.snapshot(), actor, now)
            for row in moved.select_related()
        )
