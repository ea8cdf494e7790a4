"""Lets an import delete what its file no longer lists, and lets the latest import be undone."""

import hashlib
import json
from collections.abc import Callable, Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone

from numbering import history
from numbering.history import Conflict
from numbering.models import Network
from sectors.plan.drafting import draft
from sectors.plan.files import bulk_write, planned_cells, stored
from sectors.plan.files.comparison import Write
from sectors.plan.files.stored import Stored
from sectors.plan.models import Balise, Bsc, Cell, Sector, Track
from sectors.plan.models.imports import LastImport
from tabular import Refused
from tabular.importing.preview import Preview

Apply = Callable[[Preview, str], Sequence[str]]

# What an import of each kind may touch: its own rows, and then those that name them.
_TOUCHED: dict[str, tuple[Any, ...]] = {
    "cells": (Cell, Sector),
    "tracks": (Track, Balise),
    "sectors": (Sector,),
    "balises": (Balise,),
}


def undoable(kind: str, apply: Apply) -> Apply:
    """Wraps an importer's `apply`, to delete what goes and to keep the way back."""
    models = _TOUCHED[kind]

    def recording(preview: Preview, actor: str) -> Sequence[str]:
        before = [_by_id(model) for model in models]
        remarks = apply(preview, actor)
        try:
            _delete(models[0], preview.removed_ids, actor)
        except Conflict as conflict:
            raise Refused(f"{conflict} Import the file again.") from conflict
        steps = [_steps(old, _by_id(model)) for model, old in zip(models, before, strict=True)]
        if any(steps):
            last = {"at": timezone.now(), "actor": actor, "steps": steps}
            LastImport.objects.update_or_create(kind=kind, defaults=last)
        return remarks

    return recording


@transaction.atomic
def undo(kind: str, actor: str, at: str = "") -> str:
    """Undoes the latest import of a kind, and says what it did. Raises `Conflict`.

    `at` is the time, in ISO 8601, of the import that the planner means.
    """
    last = LastImport.objects.select_for_update().filter(kind=kind).first()
    if last is None:
        raise Conflict(f"There is no import of {kind} to undo.")
    if at and at != last.at.isoformat():
        raise Conflict(f"{last.actor} has imported {kind} again since. Nothing was undone.")
    parts = [(m, steps, _by_id(m)) for m, steps in zip(_TOUCHED[kind], last.steps, strict=True)]
    for model, steps, now in parts:
        for pk, before, digest in steps:
            if _digest(now.get(pk)) != digest:
                raise _changed(model, pk, now[pk].state if pk in now else before)
    model, steps, _ = parts[0]
    added = [pk for pk, before, _ in steps if before is None]
    _check_unused(model, added)
    try:
        with bulk_write.refusing_races():
            _delete(model, added, actor)
            for part in parts:
                _restore(*part, actor)
    except Refused:
        raise Conflict(
            "What it replaced clashes with a later change. Nothing was undone."
        ) from None
    last.delete()
    return (
        f"The import of {kind} was undone: {len(added):,} deleted, "
        f"{len(steps) - len(added):,} restored."
    )


def _by_id(model: Any) -> dict[int, Stored]:
    return {row.id: row for row in stored.load(model).values()}


def _steps(before: dict[int, Stored], after: dict[int, Stored]) -> list[Any]:
    pairs = ((pk, before.get(pk), after.get(pk)) for pk in sorted(before | after))
    return [[pk, old and old.state, _digest(new)] for pk, old, new in pairs if old != new]


def _digest(row: Stored | None) -> str | None:
    return row and hashlib.sha256(json.dumps(row.state, sort_keys=True).encode()).hexdigest()[:20]


def _changed(model: Any, pk: int, state: Any) -> Conflict:
    name = f"“{bulk_write.label(state)}”" if state else f"with the id {pk}"
    return Conflict(
        f"The {model._meta.verbose_name} {name} was changed after the import. Nothing was undone."
    )


def _check_unused(model: Any, added: list[int]) -> None:
    users: Any = {
        Cell: Sector.objects.filter(cells__in=added),
        Track: Balise.objects.filter(track__in=added),
    }.get(model)
    if users is not None and (user := users.first()):
        raise Conflict(
            f"The {user._meta.verbose_name} “{user}” uses a {model._meta.verbose_name} of this "
            "import. Change or undo that first. Nothing was undone."
        )


def _delete(model: Any, ids: Sequence[int], actor: str) -> None:
    if model is Track:
        for balise in Balise.objects.filter(track__in=ids):
            with history.changing(balise, actor):
                balise.track = None
                balise.save()
    elif model is Cell:
        for cell in Cell.objects.filter(pk__in=ids).exclude(sectors=None):
            draft.delete_cell(cell, actor)
    bulk_write.delete(model, ids, actor)


def _restore(model: Any, steps: list[Any], now: dict[int, Stored], actor: str) -> None:
    """A deleted row comes back under its old id, by which published plans know it."""
    old = {pk: before for pk, before, _ in steps if before is not None}
    writes = [Write(now.get(pk), before, pk) for pk, before in old.items()]
    if model is Sector:
        bulk_write.save_sectors(writes, actor)
        return
    related: Any = {
        Cell: {"network": Network.objects, "controller": Bsc.objects},
        Balise: {"track": Track.objects},
    }.get(model, {})
    ids = {
        name: dict(rows.values_list("ref" if name == "track" else "name", "id"))
        for name, rows in related.items()
    }
    bulk_write.save(model, writes, actor, ids)
    if model is Cell:
        planned_cells.relabel_areas(writes, ids["network"], actor)
