from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from acknowledgement_centre.backup.create import save
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.launcher.embedded.postgres import binaries


class Command(BaseCommand):
    help = "Writes the whole database to one file, while the centre runs."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--programs", type=Path, metavar="FOLDER", help="use the pg_dump in this folder"
        )

    def handle(self, *args: Any, file: Path, programs: Path | None, **options: Any) -> None:
        try:
            manifest = save(file, programs or binaries())
        except EvidenceError as error:
            raise CommandError(f"{error} No backup was made.") from None
        seals = seal.statement.number if (seal := manifest.last_seal) else 0
        self.stdout.write(
            f"Wrote {file}: {manifest.messages:,} message(s) and {seals:,} seal(s), "
            f"as of {manifest.created_at}.\n"
            "The private seal key is not in it. Keep a copy of that key apart from the backup."
        )
