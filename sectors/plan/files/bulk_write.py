"""Writes an import in bulk, with its entries in the change log."""

import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import IntegrityError, connection
from django.utils import timezone

from ac_core.db import copy
from numbering.differences import kind_of
from numbering.models import Change
from sectors.plan.files.comparison import Write
from sectors.plan.files.stored import State, fields_of, load
from sectors.plan.labels import CellLabels
from sectors.plan.models import Sector
from tabular import Refused

_RACE = "Somebody changed the same data at this moment. Import the file again."


@contextmanager
def refusing_races() -> Iterator[None]:
    try:
        yield
        connection.check_constraints()  # foreign keys are otherwise checked only at the commit
    except (IntegrityError, KeyError) as error:  # KeyError: a row named in the file has gone
        raise Refused(_RACE) from error


def save(
    model: Any, writes: list[Write], actor: str, related: Mapping[str, Mapping[str, int]]
) -> list[int]:
    """`related` gives, for each foreign key, the ids by name. Returns the id of each write."""
    versions = {w.before.id: w.before.version for w in writes if w.before}
    locked = model.objects.select_for_update().filter(pk__in=versions).order_by("pk")
    if dict(locked.values_list("pk", "version")) != versions:
        raise Refused(_RACE)
    fresh = iter(copy.new_ids(model, sum(not (w.before or w.id) for w in writes)))
    ids = [w.before.id if w.before else w.id or next(fresh) for w in writes]
    fields = fields_of(model)
    names = [field.name for field in fields]

    def row(pk: int, write: Write) -> list[Any]:
        state = write.after | {n: to[write.after[n]] for n, to in related.items() if write.after[n]}
        cells = (json.dumps(v) if isinstance(v, dict) else v for v in map(state.get, names))
        return [pk, versions.get(pk, 0) + 1, *cells]

    columns = ["id", "version", *(field.column for field in fields)]
    rows = list(map(row, ids, writes))
    copy.copy(model, ", ".join(columns), (row for row in rows if row[0] not in versions))
    settings = ", ".join(f"{column} = %s" for column in columns[1:])
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {model._meta.db_table} SET {settings} WHERE id = %s",
            [[*row[1:], row[0]] for row in rows if row[0] in versions],
        )
    _log(kind_of(model), ids, writes, actor)
    return ids


def save_sectors(writes: list[Write], actor: str) -> None:
    cells, links = {label: cell for cell, label in CellLabels().of.items()}, Sector.cells.through
    for write in writes:
        write.after.setdefault("cells", [])
    ids = save(Sector, writes, actor, {})
    links.objects.filter(sector_id__in=ids).delete()
    pairs = zip(ids, writes, strict=True)
    members = [(pk, cells[label]) for pk, write in pairs for label in write.after["cells"]]
    copy.copy(links, "sector_id, cell_id", members)


def delete(model: Any, ids: Collection[int], actor: str) -> None:
    """Nothing else in the change log may depend on the rows."""
    if not (wanted := set(ids)):
        return
    now, kind = timezone.now().isoformat(), kind_of(model)
    rows = [row for row in load(model).values() if row.id in wanted]
    entries = ((now, actor, kind, r.id, label(r.state), _snapshot(r.state), None) for r in rows)
    copy.copy(Change, "at, actor, kind, object_id, key, before, after", entries)
    model.objects.filter(pk__in=wanted).delete()


def _log(kind: str, ids: list[int], writes: list[Write], actor: str) -> None:
    now = timezone.now().isoformat()
    entries = (
        (now, actor, kind, pk, label(after), before and _snapshot(before.state), _snapshot(after))
        for pk, (before, after, _) in zip(ids, writes, strict=True)
    )
    copy.copy(Change, "at, actor, kind, object_id, key, before, after", entries)


def label(state: State) -> str:
    return f"{state['lac']}-{state['ci']}" if "lac" in state else state.get("ref") or state["name"]


def _snapshot(state: State) -> str:
    """As `Tracked.snapshot`, which names a sector's cells without their network."""
    if "cells" in state:
        state = state | {"cells": sorted("-".join(c.split("-")[-2:]) for c in state["cells"])}
    return json.dumps(state)
