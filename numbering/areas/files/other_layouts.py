"""Area tables with one row for each cell, or with a group call reference for a number."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from numbering.areas.files.columns import COLUMNS
from tabular import Column, Table, values
from tabular.importing.importer import Source

_AREA_DIGITS, _REFERENCE_DIGITS = 5, 8  # EIRENE SRS 9.9.2
_REFERENCE = "group call reference"
_digits = values.digits()


def _reference(value: Any) -> str:
    if not _AREA_DIGITS < len(digits := str(_digits(value))) <= _REFERENCE_DIGITS:
        raise ValueError(f"“{digits}” is not five digits of an area and three of a group.")
    return digits.zfill(_REFERENCE_DIGITS)


ALL_COLUMNS = (
    *COLUMNS,
    Column(
        _REFERENCE,
        _reference,
        ("call reference", "GC ref", "GCR", "Gruppenrufreferenz"),
        help="The area's five digits and the group's three, instead of those two columns.",
        hints=("reference", "ref"),
        instead_of=("area",),
    ),
    Column(
        "lac",
        values.identifier(0xFFFF),
        ("location area", "location area code"),
        help="With ci, for a table with one row for each cell.",
    ),
    Column("ci", values.identifier(0xFFFF), ("cell identity", "cid"), help="With lac."),
)


def read(source: Source, options: Mapping[str, Any]) -> Table:
    """The table as if it had only the usual columns. Raises `Refused`."""
    table = source.table(ALL_COLUMNS, options)
    if table.present & {"lac", "ci", "cells"} == {"lac", "cells"}:
        if any(row.values["cells"] for row in table.rows):
            table.present -= {"lac"}  # the cells name theirs
        elif table.problems:  # beside a LAC, a column "Cell ID" may hold the CI alone
            chosen = {**options.get("column", {}), "ci": table.headings["cells"], "cells": ""}
            table = source.table(ALL_COLUMNS, {**options, "column": chosen})
    if table.present & {"lac", "ci"}:
        _join_cells(table)
    if _REFERENCE in table.present:
        _split_references(table)
    return table


def _join_cells(table: Table) -> None:
    table.present |= {"cells"}
    for row in table.rows:
        lac, ci = row.values["lac"], row.values["ci"]
        if (lac is None) != (ci is None):
            table.problems.append(table.problem(row.number, None, "Give both LAC and CI."))
        elif lac is not None:
            row.values["cells"] = [*(row.values["cells"] or ()), f"{lac}-{ci}"]


def _split_references(table: Table) -> None:
    """An area with a reference for each of its groups is one area, if they have the same cells."""
    rows = [row for row in table.rows if row.values[_REFERENCE]]
    areas: dict[Any, dict[str, set[Any]]] = defaultdict(lambda: defaultdict(set))
    for row in rows:
        cells, reference = row.values, row.values[_REFERENCE]
        area, group = reference[:_AREA_DIGITS], reference[_AREA_DIGITS:]
        if cells["area"] not in (None, area) or group not in (cells["groups"] or [group]):
            fault = f"{reference} does not agree with the area and groups of this row."
            table.problems.append(table.problem(row.number, _REFERENCE, fault))
        cells["area"] = area
        listed = {(cells["network"], cell) for cell in cells["cells"] or ()}
        areas[area, cells["variant"]][group] |= listed
    for row in rows:
        groups = areas[row.values["area"], row.values["variant"]]
        own = row.values[_REFERENCE][_AREA_DIGITS:]
        if any(cells != groups[own] for cells in groups.values()):
            fault = "The groups of this area have different cells. Give each its own area number."
            table.problems.append(table.problem(row.number, _REFERENCE, fault))
        row.values["groups"] = row.values["groups"] or tuple(sorted(groups))
