"""Which heading of a file holds which column: by its name, or because a person says so."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import Any

from tabular import limits
from tabular.table import Column, Problem, Refused
from tabular.values._base import key, shown, words_of

_ALIKE = 0.8  # of two spellings, from 0 to 1
_LISTED = 60


@dataclass(slots=True)
class Headings:
    """What a reading saw. It is filled in even if the file is then refused."""

    found: dict[str, str] = field(default_factory=dict)  # each heading, with its first value
    used: dict[str, str] = field(default_factory=dict)  # by column
    suggested: dict[str, str] = field(default_factory=dict)  # by column

    def record(
        self, found: Mapping[str, Any], used: Mapping[str, str], columns: Sequence[Column]
    ) -> None:
        kept = list(found.items())[: limits.COLUMNS]
        self.found = {h: "" if v is None or isinstance(v, dict) else str(v)[:40] for h, v in kept}
        self.used = dict(used)
        free = [heading for heading in self.found if heading not in used.values()]
        self.suggested = _suggest([column for column in columns if column.name not in used], free)

    def listing(self) -> str:
        names = [shown(heading) for heading in self.found]
        more = f" and {len(names) - _LISTED:,} more" * (len(names) > _LISTED)
        return ", ".join(names[:_LISTED]) + more or "none"

    def advice(self, name: str) -> str:
        heading = self.suggested.get(name, "HEADING")
        how = "perhaps" if name in self.suggested else "as"
        return f"Say which holds it in the option “column”, {how} {name}={heading}."

    def hints(self) -> list[str]:
        pairs = ", ".join(f"{name}={heading}" for name, heading in self.suggested.items())
        return [f"Suggested for the option “column”: {pairs}."] if pairs else []


def unchosen(columns: Sequence[Column], chosen: Mapping[str, str]) -> list[Column]:
    """The columns that are left to be recognised by name. Raises Refused for a faulty choice."""
    fields = [column.name for column in columns]
    if unknown := [name for name in chosen if name not in fields]:
        raise Refused(f"There is no field {shown(unknown[0])}. The fields are {', '.join(fields)}.")
    # A code often serves as a name too; any other heading that is given twice is a slip.
    given = [key(heading) for name, heading in chosen.items() if heading and name != "name"]
    if len(set(given)) < len(given):
        raise Refused("One heading is given for two fields. Give each its own.")
    return [column for column in columns if column.name not in chosen]


def spelt(chosen: Mapping[str, str], headings: Collection[str]) -> dict[str, str]:
    """The chosen headings that the file has, as it spells them."""
    found = {}
    for name, wanted in chosen.items():
        alike = [heading for heading in headings if key(heading) == key(wanted) != ""]
        if wanted and (wanted in headings or alike):
            found[name] = wanted if wanted in headings else alike[0]
    return found


def needing(columns: Sequence[Column], known: Collection[str]) -> list[Column]:
    """Marks as required what this file must give, since one column may stand in for others."""
    for column in columns:
        replaced = set(column.instead_of)
        if replaced and column.name in known and replaced.isdisjoint(known):
            return [
                replace(c, required=c is column or (c.required and c.name not in replaced))
                for c in columns
            ]
    return list(columns)


def lacking(
    columns: Sequence[Column], chosen: Mapping[str, str], seen: Headings, row: int | None, has: str
) -> list[Problem]:
    """A problem for each column that is needed or chosen, and absent. `has` leads the headings."""
    absent = [heading for name, heading in chosen.items() if heading and name not in seen.used]
    if absent:
        message = f"The file has no such column. Its headings are {seen.listing()}."
        return [Problem(None, heading, message) for heading in absent]
    return [
        Problem(row, column.name, f"{has} {seen.listing()}. {seen.advice(column.name)}")
        for column in needing(columns, seen.used)
        if column.required and column.name not in seen.used
    ]


def _suggest(columns: Sequence[Column], headings: Sequence[str]) -> dict[str, str]:
    scored = [
        (-score, order, place)
        for place, heading in enumerate(headings)
        for order, column in enumerate(columns)
        if len(heading) < 100 and (score := _likeness(column, heading))
    ]
    pairs: dict[int, int] = {}
    for _, order, place in sorted(scored):
        if order not in pairs and place not in pairs.values():
            pairs[order] = place
    return {columns[order].name: headings[place] for order, place in sorted(pairs.items())}


def _likeness(column: Column, heading: str) -> float:
    """A heading is like a column if it begins with one of its names, or is spelt nearly so."""
    whole, words = key(heading), words_of(heading)
    starts = {"".join(words[:count]) for count in range(1, len(words))}

    def scores(names: Iterable[str]) -> Iterable[float]:
        for name in map(key, names):
            if name == whole:
                yield 2
            elif len(name) > 1 and name in starts:
                yield 1
            elif len(name) > 3 and (ratio := SequenceMatcher(None, name, whole).ratio()) > _ALIKE:
                yield ratio

    return max(scores([column.name, *column.aliases, *column.hints]), default=0)
