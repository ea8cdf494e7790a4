"""Lets a person say which heading of a table holds which field."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.core.management.base import CommandParser

from tabular import Column, Problem, Refused, Row, Table, values
from tabular.importing.command import ImportCommand
from tabular.importing.importer import Source


def label(value: Any) -> str:
    """A code that may be all digits. A program that took it for a number writes 555 as 555.0."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", values.text(value))


def headings_field(example: str) -> forms.CharField:
    return forms.CharField(
        required=False,
        max_length=1000,
        help_text=f"For columns with other headings, such as {example}. Separate several by “;”.",
    )


class HeadingsCommand(ImportCommand):
    """For an importer whose options have a `headings_field` called `headings`."""

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--column",
            action="append",
            metavar="FIELD=HEADING",
            help="the heading under which a field stands; may be repeated",
        )

    def handle(self, *args: Any, **flags: Any) -> None:
        flags["headings"] = ";".join([flags["headings"] or "", *(flags["column"] or ())])
        super().handle(*args, **flags)


def read(source: Source, columns: Sequence[Column], options: Mapping[str, Any]) -> Table:
    """The table under the columns' own names. Raises `Refused`."""
    chosen = _chosen(options.get("headings") or "", [column.name for column in columns])
    claimed = {heading.casefold() for heading in chosen.values()}
    asked = {
        column.name: replace(column, name=chosen[column.name], aliases=())
        if column.name in chosen
        else column
        for column in columns
        if column.name in chosen or column.name not in claimed
    }
    table = source.table(list(asked.values()), options)
    if absent := [heading for heading in chosen.values() if heading not in table.present]:
        raise Refused(Problem(None, heading, "The file has no such column.") for heading in absent)
    if chosen:
        names = {column.name: name for name, column in asked.items()}
        blank = dict.fromkeys(column.name for column in columns)
        table.rows = [
            Row(row.number, blank | {names[key]: value for key, value in row.values.items()})
            for row in table.rows
        ]
        table.present = frozenset(names[key] for key in table.present)
        table.headings = {names[key]: heading for key, heading in table.headings.items()}
    return table


def _chosen(text: str, fields: Sequence[str]) -> dict[str, str]:
    chosen = {}
    for pair in filter(str.strip, text.split(";")):
        name, _, heading = (part.strip() for part in pair.partition("="))
        if name.lower() not in fields or not heading:
            raise Refused(f"Write “{pair}” as FIELD=HEADING. The fields are {', '.join(fields)}.")
        chosen[name.lower()] = heading
    if len({heading.casefold() for heading in chosen.values()}) < len(chosen):
        raise Refused("One heading is given for two fields. Give each its own.")
    return chosen
