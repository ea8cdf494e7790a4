"""Turns a planner's choice of cells into ids, and cells into words."""

import re
from collections.abc import Iterable

from django.core.exceptions import ValidationError

from sectors.plan import in_force
from sectors.plan.labels import CellLabels
from sectors.plan.models import Bsc, Cell

_NAMED = 8


def choose(
    labels: Iterable[str] = (), sectors: Iterable[str] = (), controllers: Iterable[str] = ()
) -> list[int]:
    """Returns the ids of our cells that match now. Sectors are named as in the plan in force."""
    own = dict(Cell.objects.filter(network__ours=True).values_list("id", "controller_id"))
    known, chosen = CellLabels(), set()
    for label in labels:
        try:
            cell = known.find(label.strip()[:40])
        except ValueError as error:
            raise ValidationError({"cells": str(error)}) from None
        if cell not in own:
            raise ValidationError({"cells": f"Cell {known.of[cell]} is another network’s."})
        chosen.add(cell)
    for field, names, groups in (
        ("sectors", sectors, _sectors(own)),
        ("controllers", controllers, _bscs(own)),
    ):
        for name in set(names):
            if not groups.get(name.casefold()):
                source = "in the plan in force" if field == "sectors" else "here"
                text = f"No {field[:-1]} “{name[:120]}” with cells of ours is {source}."
                raise ValidationError({field: text})
            chosen.update(groups[name.casefold()])
    return sorted(chosen)


def sector_names() -> list[str]:
    sectors = in_force.content_of(in_force.plan_at()).sectors.values()
    return sorted(sector.name for sector in sectors)


def in_order(labels: Iterable[str]) -> list[str]:
    return sorted(labels, key=lambda label: [int(part) for part in re.findall("[0-9]+", label)])


def some_labels(labels: Iterable[str]) -> str:
    """Such as "cells 1-1, 1-2 and 30 more". Empty for none."""
    ordered = in_order(labels)
    more = f" and {len(ordered) - _NAMED:,} more" if len(ordered) > _NAMED else ""
    noun = "cell" if len(ordered) == 1 else "cells"
    return f"{noun} {', '.join(ordered[:_NAMED])}{more}" if ordered else ""


def _sectors(own: dict[int, int]) -> dict[str, list[int]]:
    sectors = in_force.content_of(in_force.plan_at()).sectors.values()
    return {s.name.casefold(): [cell for cell in s.cells if cell in own] for s in sectors}


def _bscs(own: dict[int, int]) -> dict[str, list[int]]:
    return {
        name.casefold(): [cell for cell, bsc in own.items() if bsc == key]
        for key, name in Bsc.objects.values_list("id", "name")
    }
