"""What an import asks for, and what it gets."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from tabular.values import text


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    parse: Callable[[Any], Any] = text
    aliases: Sequence[str] = ()
    required: bool = False
    help: str = ""
    example: str = ""
    units: Sequence[str] = ()  # that may follow its name in a heading, as in "Range (km)"
    hints: Sequence[str] = ()  # headings that are suggested for it, but never taken unasked
    instead_of: Sequence[str] = ()  # required columns, if the file has none of them


@dataclass(frozen=True, slots=True)
class Problem:
    """A fault and its place. Without a row or a column, it concerns the whole of them."""

    row: int | None
    column: str | None
    message: str
    filename: str = ""
    unit: str = "row"

    def __str__(self) -> str:
        parts = (
            self.filename,
            self.row and f"{self.unit} {self.row}",
            self.column and f"column {self.column}",
        )
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.message}" if place else self.message


class Refused(Exception):
    """The file cannot be read at all."""

    def __init__(self, problems: Iterable[Problem] | Problem | str) -> None:
        if isinstance(problems, str):
            problems = Problem(None, None, problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@dataclass(frozen=True, slots=True)
class Row:
    """`values` has every column asked for: None where it is blank or the file lacks it."""

    number: int
    values: dict[str, Any]


@dataclass(slots=True)
class Table:
    filename: str
    rows: list[Row] = field(default_factory=list)
    present: frozenset[str] = frozenset()
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unit: str = "row"
    headings: dict[str, str] = field(default_factory=dict)

    def problem(self, row: int | None, column: str | None, message: str) -> Problem:
        """Word a fault with this file's name, and the column as the file spells it."""
        heading = self.headings.get(column or "", column)
        return Problem(row, heading, message, self.filename, self.unit)
