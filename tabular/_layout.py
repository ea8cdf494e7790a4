"""Finds the table among titles, remarks and totals."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from math import isclose
from typing import Any

from tabular import limits
from tabular.table import Column, Problem, Refused
from tabular.values._base import key, shown, tidy

Grid = Sequence[Sequence[Any]]
Names = dict[str, str]

_TOTAL = re.compile(
    r"((grand |sub)?tot(al|als|aal|ale)|sum|summe|gesamt|razem|celkem) ?(:.*|\(.*)?", re.I
)
_SIGNATURE = re.compile(
    r"\(?\d+ (rows?|records?)\b|(exported|generated|printed|created|source|page|end of)\b", re.I
)
_COMMENT = re.compile(r"#( |$)|```")


def names_of(columns: Sequence[Column]) -> Names:
    """Column names by every accepted heading. A name outranks another column's alias."""
    aliases = {key(alias): column.name for column in columns for alias in column.aliases}
    with_units = {
        key(f"{name}{link}{unit}"): column.name
        for column in columns
        for unit in column.units
        for name in (column.name, *column.aliases)
        for link in ("", "in")
    }
    names = with_units | aliases | {key(column.name): column.name for column in columns}
    names.pop("", None)
    return names


def names_for(chosen: Mapping[str, str]) -> Names:
    """Column names by the headings that a person has chosen for them."""
    return {key(heading): name for name, heading in chosen.items() if key(heading)}


def words(row: Iterable[Any]) -> list[str]:
    return ["" if cell is None else str(cell) for cell in map(tidy, row)]


def is_blank(row: Sequence[Any]) -> bool:
    return all(tidy(cell) is None for cell in row)


def name_for(heading: Any, names: Names) -> str | None:
    return names.get(key(heading)) if isinstance(heading, str) and len(heading) < 200 else None


def find_header(grid: Grid, names: Names) -> tuple[int, set[str]]:
    """The first of the top rows that names the most columns, and those columns."""
    best: tuple[int, set[str]] = (0, set())
    filled = ((index, row) for index, row in enumerate(grid) if not is_blank(row))
    for index, row in islice(filled, limits.HEADER_ROWS):
        known = {name for cell in row[: limits.COLUMNS] if (name := name_for(cell, names))}
        if len(known) > len(best[1]):
            best = index, known
    return best


def place_columns(
    headings: Sequence[str],
    body: Grid,
    names: Names,
    chosen: Mapping[str, str],
    row: int | None,
    notes: list[str],
) -> dict[str, int]:
    """The position of each known column. `chosen` has headings as the file spells them."""
    places = {name: headings.index(heading) for name, heading in chosen.items()}

    def cells(position: int) -> list[Any]:
        return [tidy(line[position]) if position < len(line) else None for line in body]

    for position, heading in enumerate(headings):
        if heading in chosen.values() or not (name := name_for(heading, names)):
            continue
        other = places.setdefault(name, position)
        if other == position:
            continue
        exact = [p for p in (other, position) if key(headings[p]) == key(name)]
        if len(exact) == 1:
            places[name] = exact[0]
        elif is_blank(cells(other)):
            places[name] = position
        elif cells(other) != cells(position) and not is_blank(cells(position)):
            both = f"{shown(headings[other])} and {shown(heading)}"
            advice = "Remove one, or choose one in the option “column”."
            raise Refused(Problem(row, name, f"{both} both give this column. {advice}"))
    used = set(places.values())
    ignored = [
        shown(heading) if heading else f"{letter(position)} (no heading)"
        for position, heading in enumerate(headings)
        if position not in used and (heading or not is_blank(cells(position)))
    ]
    if ignored:
        notes.append(f"Columns ignored: {listed(ignored)}.")
    return places


def is_remark(row: Sequence[Any], *, at_end: bool) -> bool:
    """Whether a row that does not read as data is a comment, or a footer below the table."""
    first, *rest = [cell for cell in words(row) if cell] or [""]
    if at_end and _TOTAL.fullmatch(first):
        return not any(re.search(r"[^\W\d]", cell) for cell in rest)
    return not rest and bool(_COMMENT.match(first) or (at_end and _SIGNATURE.match(first)))


def is_total(row: Sequence[Any], above: Grid) -> bool:
    """Whether a last row is labelled as a total, and one of its numbers bears that out."""
    if not is_remark(row, at_end=True):
        return False
    for position, cell in enumerate(row):
        total = _amount(cell)
        if total and isclose(total, sum(_amount(line[position]) for line in above)):
            return True
    return False


def _amount(cell: Any) -> float:
    try:
        return float(str(cell).replace(",", "."))
    except ValueError:
        return 0


def letter(position: int) -> str:
    """A column's name in a spreadsheet: A for 0, AA for 26."""
    return (letter(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)


def listed(items: Sequence[Any]) -> str:
    more = f" and {len(items) - 12:,} more" if len(items) > 12 else ""
    return ", ".join(map(str, items[:12])) + more
