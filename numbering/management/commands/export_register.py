import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from numbering.areas.files import register


class Command(BaseCommand):
    help = "Writes what the group call register of each of our MSCs should hold."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", nargs="?", help="a .xlsx or .csv file; by default prints CSV"
        )
        parser.add_argument("--msc", default="", metavar="NAME", help="only for this MSC")

    def handle(self, *args: Any, file: str | None, msc: str, **options: Any) -> None:
        format = Path(file).suffix[1:].lower() if file else "csv"
        if format not in ("csv", "xlsx"):
            raise CommandError(f"{file}: the name must end in .csv or .xlsx.")
        try:
            chunks = register.download(format, msc)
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
