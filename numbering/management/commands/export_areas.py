import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from numbering.areas.files import exporter
from tabular import export


class Command(BaseCommand):
    help = "Writes the group call areas as a table that import_areas reads."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", nargs="?", help="a .xlsx or .csv file; by default prints CSV"
        )
        parser.add_argument(
            "--shared-with",
            default="",
            metavar="NETWORK",
            help='only our border areas with this MCC-MNC or name, or with "any"',
        )

    def handle(self, *args: Any, file: str | None, shared_with: str, **options: Any) -> None:
        try:
            rows = exporter.rows(shared_with)
        except ValueError as error:
            raise CommandError(str(error)) from None
        if file is None:
            sys.stdout.buffer.writelines(export.csv_chunks(exporter.HEADER, rows))
            return
        path = Path(file)
        if path.suffix.lower() not in (".csv", ".xlsx"):
            raise CommandError(f"{path}: the name must end in .csv or .xlsx.")
        try:
            with path.open("wb") as out:
                if path.suffix.lower() == ".xlsx":
                    export.write_xlsx(out, exporter.HEADER, rows)
                else:
                    out.writelines(export.csv_chunks(exporter.HEADER, rows))
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {path}.")
