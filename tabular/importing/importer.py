"""The description of an import, and the one function that runs it."""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.db import transaction

from ac_core.db import sql
from tabular import Column, Headings, Problem, Refused, Table, from_records, limits, read
from tabular.importing.column_choice import ColumnField, by_field
from tabular.importing.preview import Preview

TABLES = "CSV, XLSX, XLS or ODS"


@dataclass(frozen=True, slots=True)
class Source:
    filename: str
    data: bytes
    headings: Headings = field(default_factory=Headings, compare=False)  # as last read

    def table(self, columns: Sequence[Column], options: Mapping[str, Any], **more: Any) -> Table:
        encoding, sheet = options.get("encoding") or None, options.get("sheet") or None
        more |= self._choice(columns, options)
        return read(self.data, self.filename, columns, encoding=encoding, sheet=sheet, **more)

    def records(
        self, found: Iterable[Any], unit: str, columns: Sequence[Column], options: Mapping[str, Any]
    ) -> Table:
        """The table of the records that another reader has found in the file."""
        return from_records(found, self.filename, columns, unit, **self._choice(columns, options))

    def _choice(self, columns: Sequence[Column], options: Mapping[str, Any]) -> dict[str, Any]:
        return {"chosen": by_field(options.get("column") or {}, columns), "seen": self.headings}


class Options(forms.Form):
    """Each field is also a flag of the command and a field of the API.

    A subclass may look at `self.source` to offer the choices that the file holds.
    """

    encoding = forms.CharField(
        required=False, max_length=40, help_text="Such as cp1250, if letters come out wrong."
    )
    sheet = forms.CharField(
        required=False, max_length=100, help_text="Its name, if a workbook has several."
    )
    column = ColumnField(
        required=False,
        help_text="FIELD=HEADING, if a column has a heading of its own. It may be repeated.",
    )

    def __init__(self, data: Mapping[str, Any], source: Source) -> None:
        super().__init__(data)
        self.source = source


@dataclass(frozen=True, slots=True)
class Importer:
    name: str  # names the template's file, such as "group-call-areas"
    title: str  # such as "Import group call areas"
    columns: Sequence[Column]
    # Writes nothing. It may raise `Refused`, or list problems in the preview.
    preview: Callable[[Source, Mapping[str, Any]], Preview]
    # Given a preview without problems and the actor; returns remarks. It may raise `Refused`.
    apply: Callable[[Preview, str], Sequence[str]]
    options: type[Options] = Options
    lead: str = ""
    formats: str = TABLES


@dataclass(slots=True)
class ImportResult:
    preview: Preview
    applied: bool = False
    stale: bool = False  # it would now do something other than what was confirmed
    remarks: Sequence[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        preview = self.preview
        if count := len(preview.refused):
            return f"{count:,} problem{'s' * (count != 1)}. Nothing was imported."
        if self.stale:
            return "The data has changed since the preview. Nothing was imported."
        add, change = ("added", "changed") if self.applied else ("to add", "to change")
        gone = f"{len(preview.removed):,} {'deleted' if self.applied else 'to delete'}, "
        counts = (
            f"{len(preview.added):,} {add}, {len(preview.changed):,} {change}, "
            f"{gone if preview.removed else ''}"
            f"{len(preview.unchanged):,} unchanged."
        )
        return f"Imported: {counts}" if self.applied else f"Dry run: {counts} Nothing was written."


def run(
    importer: Importer,
    options: Options,
    actor: str,
    *,
    dry_run: bool = False,
    fingerprint: str | None = None,
) -> ImportResult:
    """Runs an import, all or nothing. With a `fingerprint`, it applies only that same preview."""
    try:
        cleaned = checked(options)
        if dry_run:
            return ImportResult(_preview(importer, options.source, cleaned))
        with transaction.atomic():
            _take_turn(importer)
            preview = _preview(importer, options.source, cleaned)
            if preview.refused:
                return ImportResult(preview)
            if fingerprint is not None and fingerprint != preview.fingerprint:
                return ImportResult(preview, stale=True)
            return ImportResult(preview, applied=True, remarks=importer.apply(preview, actor))
    except Refused as refusal:
        return ImportResult(Preview(refused=list(refusal.problems)))


def _preview(importer: Importer, source: Source, options: Mapping[str, Any]) -> Preview:
    preview = importer.preview(source, options)
    if options.get("column") and not source.headings.found:
        preview.notes.append("The option “column” was not used: this file has no headings.")
    return preview


def checked(options: Options) -> dict[str, Any]:
    """The options' values. Raises `Refused`."""
    if len(options.source.data) > limits.FILE_BYTES:
        raise Refused(f"The file is larger than {limits.FILE_BYTES >> 20} MiB.")
    if not options.is_valid():
        raise Refused(
            [
                Problem(None, None, f"Option {name}: {error}" if name in options.fields else error)
                for name, errors in options.errors.items()
                for error in map(str, errors)
            ]
        )
    return options.cleaned_data


def lock_key(importer: Importer) -> int:
    return zlib.crc32(f"import {importer.name}".encode())


def _take_turn(importer: Importer) -> None:
    """Locks the importer, so that a second import compares its file with what the first wrote."""
    # Each importer has a key of its own. A test checks that none is also in `ac_core.db.locks`.
    sql.execute("SELECT pg_advisory_xact_lock(%s)", [lock_key(importer)])
