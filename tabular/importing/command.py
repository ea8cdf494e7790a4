import getpass
import io
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from django import forms
from django.core.management.base import BaseCommand, CommandError, CommandParser

from tabular import limits
from tabular.importing.column_choice import ColumnField
from tabular.importing.importer import Importer, ImportResult, Source, run
from tabular.importing.preview import Entry, Preview

_ENTRIES_SHOWN = 20  # of each kind
_PROBLEMS_SHOWN = 100
_WIDTH = 200  # of one value


class ImportCommand(BaseCommand):
    """The base of the import commands. A subclass names its `importer`."""

    importer: Importer
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help=self.importer.formats)
        parser.add_argument("--dry-run", action="store_true", help="show, and write nothing")
        for name, field in self.importer.options.base_fields.items():
            how: dict[str, Any] = {"help": str(field.help_text).replace("%", "%%")}
            if isinstance(field, forms.BooleanField):
                how["action"] = "store_true"
            elif isinstance(field, ColumnField):
                how |= {"action": "append", "metavar": "FIELD=HEADING"}
            parser.add_argument(f"--{name.replace('_', '-')}", **how)

    def handle(self, *args: Any, file: str, dry_run: bool, **flags: Any) -> None:
        _print_any_letter()
        source = _open(Path(file))
        fields = self.importer.options.base_fields
        given = {name: flags[name] for name in fields if flags[name] is not None}
        outcome = run(self.importer, self.importer.options(given, source), actor(), dry_run=dry_run)
        for note in outcome.preview.notes:
            self.stdout.write(_printable(f"Note: {note}"))
        if problems := outcome.preview.refused:
            for problem in problems[:_PROBLEMS_SHOWN]:
                named = replace(problem, filename=problem.filename or source.filename)
                self.stderr.write(_printable(str(named)))
            raise CommandError(outcome.summary)
        for line in _report(outcome, None if flags["verbosity"] > 1 else _ENTRIES_SHOWN):
            self.stdout.write(_printable(line))


def _print_any_letter() -> None:
    """Lets the output take any letter.

    Cron and containers often claim ASCII, which lacks accents.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if stream.encoding == "ascii" else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _open(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            return Source(path.name, file.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}. Nothing was imported.") from None


def actor() -> str:
    """Who the history names for a change that a command made."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):  # a container's user may have no name
        return f"user {os.getuid()} (command line)"


def _report(outcome: ImportResult, limit: int | None) -> Iterator[str]:
    preview = outcome.preview
    kinds = {"New": preview.added, "Changed": preview.changed, "Unchanged": preview.unchanged}
    for kind, entries in ({"Deleted": preview.removed} | kinds).items():
        if entries:
            yield f"{kind}:"
        for entry in entries[:limit]:
            yield from _describe(entry, preview)
        if limit and len(entries) > limit:
            yield f"  and {len(entries) - limit:,} more; -v 2 lists them"
    yield from preview.effects
    yield outcome.summary
    yield from outcome.remarks


def _describe(entry: Entry, preview: Preview) -> Iterator[str]:
    pairs = zip(preview.headings, entry.values, strict=True)
    yield "  " + " | ".join(f"{heading}: {_short(value)}" for heading, value in pairs if value)
    for field, before, after, summary in entry.differences:
        yield f"    {field}: {_short(summary) or f'{_short(before)!r} becomes {_short(after)!r}'}"


def _short(value: str) -> str:
    return value if len(value) <= _WIDTH else f"{value[:_WIDTH]}…"


def _printable(line: str) -> str:
    """Removes control characters, so that a file's text cannot send commands to the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line)
