"""Files to tables."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, repeat

from tabular import _containers, _decoding, _delimited, _headings, _layout, _parsing, limits
from tabular._headings import Headings
from tabular._layout import Grid, Names, listed
from tabular.records import from_records
from tabular.table import Column, Refused, Table
from tabular.values._base import shown, tidy

__all__ = ["from_records", "read"]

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
    chosen: Mapping[str, str] | None = None,
    seen: Headings | None = None,
) -> Table:
    """Read a CSV, XLSX, XLS or ODS file, told apart by content. Raises Refused.

    Where no header is found, `headerless` gets the first row as text, and returns a name
    (or None) for each of its columns, or None if it does not know the layout.
    `chosen` gives headings by column, and outranks their names. `seen` is filled in.
    """
    columns, table, chosen = list(columns), Table(filename), chosen or {}
    with _naming(filename):
        names = _layout.names_of(_headings.unchosen(columns, chosen))
        names |= _layout.names_for(chosen)
        data = _containers.unpack(data, table.notes)
        separator = None
        if _containers.is_workbook(data):
            grid = _choose_sheet(_containers.sheets(data, sheet), columns, names, table.notes)
        else:
            text = _decoding.decode(data, encoding, table.notes)
            grid, separator = _delimited.split(text, names)
            if separator != ",":
                name = _delimited.SEPARATORS.get(separator, shown(separator))
                table.notes.append(f"Columns are separated by {name}.")
        start, headings = _header(grid, columns, names, headerless, table.notes)
        places = _place(table, grid, start, headings, columns, chosen, seen or Headings())
        columns = _headings.needing(columns, places)
        _read_body(table, grid, start, headings, places, columns, separator)
    return table


@contextmanager
def _naming(filename: str) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise Refused(replace(problem, filename=filename) for problem in refusal.problems) from None


def _choose_sheet(
    sheets: dict[str, Grid], columns: list[Column], names: Names, notes: list[str]
) -> Grid:
    required = any(column.required for column in columns)
    scores = {}
    for title, grid in sheets.items():
        index, known = _layout.find_header(grid, names)
        complete = bool(known) and not _missing(columns, known) and len(grid) > index + 1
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


def _missing(columns: list[Column], known: Collection[str]) -> bool:
    return any(c.required and c.name not in known for c in _headings.needing(columns, known))


def _header(
    grid: Grid, columns: list[Column], names: Names, headerless: Headerless | None, notes: list[str]
) -> tuple[int, list[str]]:
    """Where the data starts, and its headings."""
    first = next((index for index, row in enumerate(grid) if not _layout.is_blank(row)), None)
    if first is None:
        raise Refused("The file is empty.")
    index, known = _layout.find_header(grid, names)
    unsure = not known or _missing(columns, known)
    if unsure and headerless and (given := headerless(_layout.words(grid[first]))):
        notes.append("The file has no header. Its columns were recognised by their layout.")
        headings = _layout.words(given)
        return first, headings + [""] * (len(grid[first]) - len(headings))
    if not known:  # a title has fewer cells than the header below it
        top = range(first, min(len(grid), first + limits.HEADER_ROWS))
        index = next((i for i in top if sum(map(bool, _layout.words(grid[i]))) > 1), first)
    if index > first:
        notes.append(f"The header is in row {index + 1}. What is above it was ignored.")
    return index + 1, [" ".join(heading.split()) for heading in _layout.words(grid[index])]


def _place(
    table: Table,
    grid: Grid,
    start: int,
    headings: list[str],
    columns: list[Column],
    chosen: Mapping[str, str],
    seen: Headings,
) -> dict[str, int]:
    """The position of each column that the file has. Refuses a file that lacks a needed one."""
    below = chain(_layout.words(grid[start]) if start < len(grid) else (), repeat(""))
    found = {heading: value for heading, value in zip(headings, below, strict=False) if heading}
    free = _headings.unchosen(columns, chosen)
    seen.record(found, {}, ())  # for the page, should two headings give one column
    names, spelt = _layout.names_of(free), _headings.spelt(chosen, found)
    places = _layout.place_columns(headings, grid[start:], names, spelt, start or None, table.notes)
    table.headings = {name: headings[position] for name, position in places.items()}
    seen.record(found, table.headings, free)
    if not places and not chosen:
        expected = ", ".join(column.name for column in columns)
        raise Refused(
            f"No row names the columns. Expected {expected}; the first row has {seen.listing()}. "
            + " ".join(seen.hints() or ["Say which is which in the option “column”."])
        )
    needed = "This column is needed, but the header has only"
    if problems := _headings.lacking(columns, chosen, seen, start or None, needed):
        raise Refused(problems)
    table.notes += seen.hints()
    return places


def _read_body(
    table: Table,
    grid: Grid,
    start: int,
    headings: list[str],
    places: dict[str, int],
    columns: list[Column],
    separator: str | None,
) -> None:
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
