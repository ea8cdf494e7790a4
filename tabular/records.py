"""Records with named values, such as the features of a map, to tables."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from tabular import _headings, _layout, _parsing, limits
from tabular._headings import Headings
from tabular.table import Column, Refused, Table
from tabular.values._base import key, shown, tidy


def from_records(
    dicts: Iterable[Mapping[str, Any]],
    filename: str,
    columns: Iterable[Column],
    unit: str = "feature",
    *,
    chosen: Mapping[str, str] | None = None,
    seen: Headings | None = None,
) -> Table:
    """Read records, numbered from 1, whose keys are headings. Raises Refused.

    `chosen` and `seen` are as in `read`. With `seen`, records that all lack a needed column are
    refused as a whole, and not one by one.
    """
    columns, table, chosen = list(columns), Table(filename, unit=unit), chosen or {}
    records = list(islice(dicts, limits.ROWS + 1))
    if len(records) > limits.ROWS:
        raise Refused(table.problem(None, None, f"There are more than {limits.ROWS:,} {unit}s."))
    found = _first_values(records)
    free, spelt = _headings.unchosen(columns, chosen), _headings.spelt(chosen, found)
    names = _layout.names_of(free)
    known = {
        heading: [name for name in spelt if spelt[name] == heading]
        or list(filter(None, [_layout.name_for(heading, names)]))
        for heading in found
    }
    cells, faults = _gather(table, records, known)
    if ignored := [shown(heading) for heading, used in known.items() if not used]:
        table.notes.append(f"Columns ignored: {_layout.listed(ignored)}.")
    if seen and records:
        seen.record(found, table.headings, free)
        needed = f"No {unit} has this value. The file's headings are"
        if problems := _headings.lacking(columns, chosen, seen, None, needed):
            raise Refused(replace(problem, filename=filename) for problem in problems)
        table.notes += seen.hints()
    columns = _headings.needing(columns, cells)
    _parsing.fill(table, columns, range(1, len(records) + 1), cells, faults)
    return table


def _first_values(records: list[Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for record in records:
        if isinstance(record, Mapping):
            for heading, value in record.items():
                if found.get(heading) is None and isinstance(heading, str):
                    found[heading] = value
    return found


def _gather(
    table: Table, records: list[Any], known: Mapping[str, list[str]]
) -> tuple[dict[str, list[Any]], _parsing.Faults]:
    """The cells of each column. `known` has the columns that each heading gives."""
    cells: dict[str, list[Any]] = {}
    faults: _parsing.Faults = {}
    for index, record in enumerate(records):
        if not isinstance(record, Mapping):
            faults[index + 1] = [(None, "This should be an object with named values.")]
            continue
        sources: dict[str, str] = {}
        for heading, name in ((h, name) for h in record for name in known.get(h, ())):
            if name not in cells:
                cells[name], table.headings[name] = [None] * len(records), heading
            if (value := tidy(record[heading])) is None:
                continue
            if name in sources and value != cells[name][index]:
                was_exact, is_exact = (key(h) == key(name) for h in (sources[name], heading))
                if was_exact == is_exact:
                    both = f"{shown(sources[name])} and {shown(heading)}"
                    advice = "Remove one, or choose one in the option “column”."
                    faults[index + 1] = [(name, f"{both} both give this value. {advice}")]
                if not is_exact:
                    continue
                table.headings[name] = heading  # it may name another unit than the loser
            cells[name][index], sources[name] = value, heading
    return cells, faults
