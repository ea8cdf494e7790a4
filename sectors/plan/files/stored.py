"""What is stored of each kind, with other rows named in words, as files name them."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

from sectors.plan.labels import CellLabels
from sectors.plan.models import Balise, Cell, Sector, Track

State = dict[str, Any]
_NAMED_BY = {"network": "network__name", "controller": "controller__name", "track": "track__ref"}


class Stored(NamedTuple):
    id: int
    version: int
    state: State


def fields_of(model: Any) -> list[Any]:
    return [field for field in model._meta.concrete_fields if field.name not in ("id", "version")]


def key_of(model: Any, state: State) -> Hashable:
    if model is Cell:
        return state["network"], state["lac"], state["ci"]
    return str(state["name"].lower() if model is Sector else state["ref"])


def load(model: type[Cell | Track | Sector | Balise]) -> dict[Hashable, Stored]:
    names = [field.name for field in fields_of(model)]
    rows = model._default_manager.order_by(*model._meta.ordering or (), "id")
    found = [
        Stored(pk, version, dict(zip(names, rest, strict=True)))
        for pk, version, *rest in rows.values_list(
            "id", "version", *(_NAMED_BY.get(name, name) for name in names)
        )
    ]
    if model is Sector:
        links = list(Sector.cells.through.objects.values_list("sector_id", "cell_id"))
        labels, members = CellLabels().of, defaultdict(list)
        for sector, cell in links:
            if cell in labels:  # it may have been deleted since
                members[sector].append(labels[cell])
        for row in found:
            row.state["cells"] = sorted(members[row.id])
    return {key_of(model, row.state): row for row in found}
