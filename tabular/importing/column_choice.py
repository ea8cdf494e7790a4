"""The option by which a person says which heading holds which field, and its part of the page."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from tabular import Column, Headings
from tabular.values._base import key


class ColumnField(forms.Field):
    """Any number of FIELD=HEADING, cleaned to headings by field. No heading leaves a field out."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> dict[str, str]:
        chosen: dict[str, str] = {}
        for pair in filter(None, [value] if isinstance(value, str) else value or ()):
            name, equals, heading = (part.strip() for part in pair.partition("="))
            if not (name and equals):
                raise forms.ValidationError(f"Write “{pair[:60]}” as FIELD=HEADING.")
            if chosen.setdefault(name.lower(), heading) != heading:
                raise forms.ValidationError(f"The field “{name[:60]}” is given twice.")
        return chosen


class Choice(NamedTuple):
    """One field's list of headings. Each option is its value, its label, and whether it is set."""

    column: Column
    options: list[tuple[str, str, bool]]
    suggested: str


def choices(columns: Sequence[Column], seen: Headings, chosen: Mapping[str, str]) -> list[Choice]:
    if not seen.found:
        return []
    labels = {h: f"{h} ({value})" if value else h for h, value in seen.found.items()}
    found = []
    for column in columns:
        name, used = column.name, seen.used.get(column.name)
        automatic = f"Recognised: {used}" if used and name not in chosen else "Automatic"
        options = [("", automatic if used or name in chosen else "–", name not in chosen)]
        options += [(f"{name}={h}", labels[h], name in chosen and h == used) for h in labels]
        options.append((f"{name}=", "Leave out", chosen.get(name) == ""))
        found.append(
            Choice(column, options, "" if name in chosen else seen.suggested.get(name, ""))
        )
    return found


def with_suggestions(query: QueryDict, offered: Sequence[Choice]) -> str:
    """The query string that takes every suggestion, or "" if there is none."""
    pairs = [f"{choice.column.name}={choice.suggested}" for choice in offered if choice.suggested]
    query = query.copy()
    query.setlist("column", [*filter(None, query.getlist("column")), *pairs])
    return query.urlencode() if pairs else ""


def by_field(chosen: Mapping[str, str], columns: Sequence[Column]) -> dict[str, str]:
    """Lets a field be typed in any case and spacing, as network_name for “network name”."""
    names = {key(column.name): column.name for column in columns}
    return {names.get(key(name), name): heading for name, heading in chosen.items()}
