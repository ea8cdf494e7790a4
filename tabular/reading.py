"""Files and records to tables."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

from tabular import _containers, _decoding, _delimited, _layout, _parsing, limits
from tabular._layout import Grid, listed
from tabular.table import Column, Problem, Refused, Table
from tabular.values._base import key, shown, tidy

Headerless = Callable[[list[str]], Sequence[str | None] | None]
_FOOTER_ROWS = 5


def read(
    data: bytes,
    filename: str,
    columns: Iterable[Column],
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    headerless: Headerless | None = None,
) -> Table:
    """Read a CSV, XLSX, XLS or ODS file, told apart by content. Raises Refused.

    Where no header is found, `headerless` gets the first row as text, and returns a name
    (or None) for each of its columns, or None if it does not know the layout.
    """
    columns, table = list(columns), Table(filename)
    with _naming(filename):
        data = _containers.unpack(data, table.notes)
        separator = None
        if _containers.is_workbook(data):
            grid = _choose_sheet(_containers.sheets(data, sheet), columns, table.notes)
        else:
            text = _decoding.decode(data, encoding, table.notes)
            grid, separator = _delimited.split(text, _layout.names_of(columns))
            if separator != ",":
                name = _delimited.SEPARATORS.get(separator, shown(separator))
                table.notes.append(f"Columns are separated by {name}.")
        start, headings = _header(grid, columns, headerless, table.notes)
        _read_body(table, grid, start, headings, columns, separator)
    return table


def from_records(
    dicts: Iterable[Mapping[str, Any]],
    filename: str,
    columns: Iterable[Column],
    unit: str = "feature",
) -> Table:
    """Read records, numbered from 1, whose keys are headings. Raises Refused."""
    columns, table = list(columns), Table(filename, unit=unit)
    names = _layout.names_of(columns)
    records = list(islice(dicts, limits.ROWS + 1))
    if len(records) > limits.ROWS:
        raise Refused(table.problem(None, None, f"There are more than {limits.ROWS:,} {unit}s."))
    known: dict[str, str | None] = {}
    cells: dict[str, list[Any]] = {}
    faults: _parsing.Faults = {}
    for index, record in enumerate(records):
        if not isinstance(record, Mapping):
            faults[index + 1] = [(None, "This should be an object with named values.")]
            continue
        sources: dict[str, str] = {}
        for heading, value in record.items():
            if heading not in known:
                known[heading] = _layout.name_for(heading, names)
            if not (name := known[heading]):
                continue
            if name not in cells:
                cells[name], table.headings[name] = [None] * len(records), heading
            if (value := tidy(value)) is None:
                continue
            if name in sources and value != cells[name][index]:
                was_exact, is_exact = (key(h) == key(name) for h in (sources[name], heading))
                if was_exact == is_exact:
                    both = f"{shown(sources[name])} and {shown(heading)}"
                    faults[index + 1] = [(name, f"{both} both give this value. Remove one.")]
                if not is_exact:
                    continue
            cells[name][index], sources[name] = value, heading
    if ignored := [shown(heading) for heading, name in known.items() if not name]:
        table.notes.append(f"Columns ignored: {listed(ignored)}.")
    _parsing.fill(table, columns, range(1, len(records) + 1), cells, faults)
    return table


@contextmanager
def _naming(filename: str) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise Refused(replace(problem, filename=filename) for problem in refusal.problems) from None


def _choose_sheet(sheets: dict[str, Grid], columns: list[Column], notes: list[str]) -> Grid:
    names, required = _layout.names_of(columns), {c.name for c in columns if c.required}
    scores = {}
    for title, grid in sheets.items():
        index, known = _layout.find_header(grid, names)
        complete = bool(known) and required <= known and len(grid) > index + 1
        scores[title] = (complete, len(known), bool(grid))
    chosen = max(scores, key=scores.__getitem__)
    rivals = [
        shown(title)
        for title, score in scores.items()
        if score[0] and (required or score == scores[chosen])
    ]
    if len(rivals) > 1:
        raise Refused(f"Several sheets hold such a table: {listed(rivals)}. Choose the sheet.")
    if others := [shown(title) for title, grid in sheets.items() if grid and title != chosen]:
        notes.append(f"Read the sheet {shown(chosen)}, and ignored {listed(others)}.")
    return sheets[chosen]


def _header(
    grid: Grid, columns: list[Column], headerless: Headerless | None, notes: list[str]
) -> tuple[int, list[str]]:
    """Where the data starts, and its headings."""
    first = next((index for index, row in enumerate(grid) if not _layout.is_blank(row)), None)
    if first is None:
        raise Refused("The file is empty.")
    index, known = _layout.find_header(grid, _layout.names_of(columns))
    missing = [column for column in columns if column.required and column.name not in known]
    if (missing or not known) and headerless and (given := headerless(_layout.words(grid[first]))):
        notes.append("The file has no header. Its columns were recognised by their layout.")
        headings = _layout.words(given)
        return first, headings + [""] * (len(grid[first]) - len(headings))
    headings = _layout.words(grid[index if known else first])
    found = listed([shown(heading) for heading in headings if heading])
    if not known:
        expected = ", ".join(column.name for column in columns)
        raise Refused(f"No row names the columns. Expected {expected}; the first row has {found}.")
    if missing:
        message = f"This column is needed, but the header has only {found}."
        raise Refused(Problem(index + 1, column.name, message) for column in missing)
    if index > first:
        notes.append(f"The header is in row {index + 1}. What is above it was ignored.")
    return index + 1, headings


def _read_body(
    table: Table,
    grid: Grid,
    start: int,
    headings: list[str],
    columns: list[Column],
    separator: str | None,
) -> None:
    names = _layout.names_of(columns)
    places = _layout.place_columns(headings, grid[start:], names, start or None, table.notes)
    table.headings = {name: " ".join(headings[p].split()) for name, p in places.items()}
    width = len(headings)
    named = max((p + 1 for p, heading in enumerate(headings) if heading), default=0)
    header = grid[start - 1] if start else None
    numbers, body, skipped, short = [], [], [], []
    faults: _parsing.Faults = {}
    for number, row in enumerate(grid[start:], start + 1):
        if not row or (tidy(row[0]) is None and _layout.is_blank(row)):
            continue
        if row == header or (len(row) == 1 < named and _layout.is_remark(row, at_end=False)):
            skipped.append(number)
            continue
        if len(row) < width:
            if len(row) < named:
                short.append(number)
            row = [*row, *[None] * (width - len(row))]
        elif len(row) > width and not _layout.is_blank(row[named:]):
            message = (
                f"The row has {len(row)} values, but the header has {width}. "
                f"Put quotes around any value that holds {shown(separator)}."
            )
            faults[number] = [(None, message)]
        numbers.append(number)
        body.append(row)
    if len(body) > 1 and _layout.is_total(body[-1][:width], body[:-1]):
        body.pop()
        skipped.append(numbers.pop())
        faults.pop(skipped[-1], None)
    if len(body) > limits.ROWS:
        raise Refused(f"The table has more than {limits.ROWS:,} rows. Split it.")

    def excused(number: int) -> bool:
        at_end = number in numbers[-_FOOTER_ROWS:] and all(
            later in faults for later in numbers[-_FOOTER_ROWS:] if later > number
        )
        if remark := _layout.is_remark(grid[number - 1], at_end=at_end):
            skipped.append(number)
        return remark

    cells = {name: [row[position] for row in body] for name, position in places.items()}
    _parsing.fill(
        table, columns, numbers, cells, faults, decimal_point=separator == ",", excused=excused
    )
    if skipped:
        table.notes.append(f"Rows ignored as comment, header or footer: {listed(sorted(skipped))}.")
    if short := [number for number in short if number not in faults]:
        table.notes.append(f"Rows that end early, whose other cells are blank: {listed(short)}.")
    if not body:
        table.notes.append("The file has a header but no rows.")
