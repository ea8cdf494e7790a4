"""Reads a table of evidence, and keeps each cell as it was written beside its value."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django import forms

from tabular import Column, Row, Table, values
from tabular.importing.importer import Options, Source

YEARS = range(1990, 2200)  # as in the API
_REFERENCE_DIGITS, _GROUP_DIGITS = 8, 3


class EvidenceOptions(Options):
    zone = forms.CharField(
        required=False,
        max_length=60,
        help_text="The zone of times that state none, such as Europe/Berlin or UTC.",
    )
    origin = forms.CharField(
        required=False, max_length=80, help_text="Whose records these are, unless a row says so."
    )
    field_order = ["zone", "origin"]

    def clean_zone(self) -> str:
        try:
            values.moment(self.cleaned_data["zone"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return str(self.cleaned_data["zone"])


@dataclass(frozen=True, slots=True)
class Reading:
    table: Table
    file: dict[str, str]
    cells: dict[int, dict[str, str]]

    def evidence(self, fields: Mapping[str, Any], rows: Sequence[int]) -> bytes:
        """The fields as the API would take them, and the rows that they were read from."""
        source = {**self.file, "rows": [{"row": row, "cells": self.cells[row]} for row in rows]}
        known = {name: value for name, value in fields.items() if value is not None}
        return json.dumps(known | {"source": source}, separators=(",", ":")).encode()

    def refuse(self, row: int | None, column: str | None, message: str) -> None:
        self.table.problems.append(self.table.problem(row, column, message))


def read(
    source: Source, columns: Sequence[Column], options: Mapping[str, Any], time: str
) -> Reading:
    """`time` names the column of times. Timers in seconds come back in tenths."""
    moment = values.moment(options.get("zone"))
    table = source.table(
        [replace(c, parse=moment) if c.name == time else c for c in columns], options
    )
    file = {"file": source.filename, "sha256": hashlib.sha256(source.data).hexdigest()}
    if options.get("zone"):
        file["zone"] = options["zone"]
    reading = Reading(table, file, {})
    for row in table.rows:
        _check(reading, row, time)
    _restore_references(table)
    if not table.problems:
        for row in source.table([replace(c, parse=str) for c in columns], options).rows:
            written = {table.headings[name]: cell for name, cell in row.values.items() if cell}
            reading.cells[row.number] = written
    return reading


def _check(reading: Reading, row: Row, time: str) -> None:
    found = row.values
    if found[time].year not in YEARS:
        reading.refuse(row.number, time, f"The year {found[time].year} is not in 1990 to 2199.")
    for name in ("t_dur", "t_rel"):
        if (seconds := found.pop(f"{name}_s", None)) is not None:
            if found[name] is None:
                found[name] = round(seconds * 10)
            elif abs(found[name] - seconds * 10) >= 10:
                message = f"{found[name]} tenths are not the {seconds:g} seconds of the same row."
                reading.refuse(row.number, name, message)
    if len(found["fnr"] or "") > 15:
        reading.refuse(row.number, "fnr", "A functional number has at most 15 digits.")
    if found["pl_call"] == 0 and "prio" in reading.table.headings["pl_call"].lower():
        reading.refuse(
            row.number,
            "pl_call",
            "0 looks like an eMLPP level, which PL_CALL gives as 5. "
            "Head the column pl_call if it holds the values as sent.",
        )


def _restore_references(table: Table) -> None:
    """Restores leading zeros that a spreadsheet dropped.

    An area has five digits (EIRENE SRS 9.9.2). A column that still has one leading zero has lost
    none.
    """
    rows = [row.values for row in table.rows if row.values["gc_ref"]]
    if any(row["gc_ref"].startswith("0") for row in rows):
        return
    short = [row for row in rows if _GROUP_DIGITS < len(row["gc_ref"]) < _REFERENCE_DIGITS]
    for row in short:
        row["gc_ref"] = row["gc_ref"].zfill(_REFERENCE_DIGITS)
    if short:
        heading, example = table.headings["gc_ref"], short[0]["gc_ref"]
        table.notes.append(f"Column {heading}: leading zeros restored, as in {example}.")
