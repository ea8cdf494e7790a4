"""Cells to values, a column at a time."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from tabular import limits
from tabular.table import Column, Row, Table
from tabular.values._base import Context, fitted, tidy

Faults = dict[int, list[tuple[str | None, str]]]


def fill(
    table: Table,
    columns: Sequence[Column],
    numbers: Sequence[int],
    cells: Mapping[str, Sequence[Any]],
    faults: Faults,
    *,
    decimal_point: bool = True,
    excused: Callable[[int], bool] = lambda number: False,
) -> None:
    """Parses cells into the table's rows and problems.

    A faulty row that is `excused` is dropped.
    """
    broken = set(faults)
    parsed = []
    for column in columns:
        if column.name not in cells and not column.required:
            parsed.append([None] * len(numbers))
            continue
        values = list(map(tidy, cells.get(column.name) or [None] * len(numbers)))
        heading = table.headings.get(column.name, column.name)
        context = Context(decimal_point, heading=heading)
        parse = fitted(column.parse, [value for value in values if value is not None], context)
        for index, value in enumerate(values):
            try:
                if value is not None:
                    if type(value) is str and len(value) > limits.CELL_CHARACTERS:
                        raise ValueError(f"Longer than {limits.CELL_CHARACTERS:,} characters.")
                    value = values[index] = parse(value)
                if value is None and column.required:
                    raise ValueError("A value is needed here.")
            except ValueError as error:
                if numbers[index] not in broken:
                    faults.setdefault(numbers[index], []).append((column.name, str(error)))
        parsed.append(values)
        table.notes += [f"Column {heading}: {note}" for note in context.notes]

    names = [column.name for column in columns]
    table.present = frozenset(cells)
    table.rows = [
        Row(number, dict(zip(names, line, strict=True)))
        for number, line in zip(numbers, zip(*parsed, strict=True), strict=True)
        if number not in faults
    ]
    unlisted = 0
    for number in sorted(faults):
        if len(table.problems) >= limits.PROBLEMS:
            unlisted += 1
        elif not excused(number):
            table.problems += [table.problem(number, *fault) for fault in faults[number]]
    if unlisted:
        message = f"{unlisted:,} more {table.unit}s have faults."
        table.problems.append(table.problem(None, None, message))
