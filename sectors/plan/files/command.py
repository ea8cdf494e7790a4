import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from sectors.plan.files import exports


class ExportCommand(BaseCommand):
    """The base of the export commands. A subclass names its `kind`."""

    kind: str
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file",
            metavar="FILE",
            nargs="?",
            help="a .geojson, .xlsx or .csv file; by default prints CSV",
        )
        parser.add_argument("--format", choices=exports.FORMATS, help="by default, as FILE ends")
        parser.add_argument(
            "--plan", default="", metavar="N", help='or "current"; by default the draft'
        )

    def handle(self, *args: Any, file: str | None, format: str | None, **options: Any) -> None:
        format = format or (Path(file).suffix[1:].lower() if file else "csv")
        if format not in exports.FORMATS:
            raise CommandError(f"{file}: the name must end in .geojson, .xlsx or .csv.")
        try:
            chunks = exports.download(self.kind, format, options.get("plan", ""))
        except ValueError as error:
            raise CommandError(str(error)) from None
        if not file:
            sys.stdout.buffer.writelines(chunks)
            return
        try:
            with Path(file).open("wb") as out:
                out.writelines(chunks)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {file}.")
