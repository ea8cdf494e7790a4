"""Imports the area table. It adds and changes, and never deletes an area or a network's side."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError

from numbering import whole_check
from numbering.areas import origins, store
from numbering.areas.files import other_layouts, words
from numbering.areas.files.names import Names
from numbering.areas.files.rows import Fault, Listed, gather, to_area
from numbering.areas.spec import AreaSpec, Directory, faults
from numbering.history import Conflict
from numbering.international.check import check_plan
from tabular import Problem, Refused
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Entry, Preview

_ORIGINATING = "originating cells"
_COLUMN_OF = {
    "number": "area",
    "group_ids": "groups",
    "sides": "network",
    "originating_cells": _ORIGINATING,
}


@dataclass(frozen=True, slots=True)
class _Work:
    names: Names
    writes: list[AreaSpec]
    stored: list[AreaSpec]
    consequences: list[whole_check.Entry] = field(default_factory=list)


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    table = other_layouts.read(source, options)
    stored = store.load()
    names = Names()
    directory = names.directory
    areas, problems = gather(table, names, names.own)
    work = _Work(names, [], stored)
    preview = Preview(words.HEADINGS, notes=list(table.notes), payload=work)
    holders = {(side.network, area.number): area for area in stored for side in area.sides}
    claimed: dict[tuple[int, str], int] = {}
    old, new = [], []
    for listed in areas:
        try:
            before = _stored_as(listed, holders)
            area = to_area(listed, before, table.present, names)
            _claim(listed, area, claimed, directory)
        except Fault as fault:
            problems.append(fault.problem)
            continue
        values = words.values(area, directory)
        old += [before] if before else []
        new.append(area)
        if area == before:
            preview.unchanged.append(Entry(listed.row, values))
        elif found := faults(area, directory):
            problems += (
                Problem(listed.rows.get(name, listed.row), _COLUMN_OF.get(name, name), message)
                for name, messages in found.items()
                for message in messages
            )
        else:
            work.writes.append(area)
            differences = tuple(words.differences(before, area, directory)) if before else ()
            kind = preview.changed if before else preview.added
            kind.append(Entry(listed.row, values, differences))
    for area, text in origins.rivals(work.writes):
        problems.append(Problem(claimed[area.sides[0].network, area.number], _ORIGINATING, text))
    problems = [table.problem(found.row, found.column, found.message) for found in problems]
    preview.refused = sorted([*table.problems, *problems], key=lambda problem: problem.row or 0)
    if not preview.refused:
        work.consequences.extend(whole_check.consequences(old, new))
        preview.notes += whole_check.in_words(work.consequences)
    preview.effects = names.novelties()
    named = any(network != names.own for listed in areas for network in listed.sides)
    if named and directory.networks[names.own].is_stand_in:
        preview.notes.append(
            "Say under Networks which network is ours: calls are shown against its areas only."
        )
    return preview


def _stored_as(listed: Listed, holders: dict[tuple[int, str], AreaSpec]) -> AreaSpec | None:
    held = (holders.get((network, listed.number)) for network in listed.sides)
    found = {area.id: area for area in held if area}
    if len(found) > 1:
        raise Fault(
            listed.row,
            "area",
            f"{listed.number} is stored as separate areas in these networks. "
            "Tell their rows apart in a column “variant”.",
        )
    return next(iter(found.values()), None)


def _claim(
    listed: Listed, area: AreaSpec, claimed: dict[tuple[int, str], int], directory: Directory
) -> None:
    for side in area.sides:
        if (row := claimed.setdefault((side.network, area.number), listed.row)) != listed.row:
            network = directory.networks[side.network]
            text = f"{network} would have two areas {area.number}: this one, and that of row {row}."
            raise Fault(listed.row, "area", text)


def _apply(preview: Preview, actor: str) -> list[str]:
    work: _Work = preview.payload
    try:
        written = store.save(work.names.create(work.writes, actor), actor)
    except (Conflict, ValidationError, IntegrityError) as error:
        cause = str(error) if isinstance(error, Conflict) else "A network or MSC has just changed."
        raise Refused(f"{cause} Import the file again.") from error
    plan = {area.id: area for area in (*work.stored, *written)}
    count = len(check_plan(list(plan.values()), Directory.load())) + len(work.consequences)
    said = f"The plan check has {f'{count:,}' if count else 'no'} finding{'s' * (count != 1)}"
    gravest = (f"The gravest: {entry.title}." for entry in work.consequences[:1])
    return [f"{said} about the numbering and the plan in force.", *gravest]


AREAS = Importer(
    name="group-call-areas",
    title="Import group call areas",
    lead="One row for each area and network. An import adds and changes areas, and deletes none.",
    columns=other_layouts.ALL_COLUMNS,
    preview=_preview,
    apply=_apply,
)
