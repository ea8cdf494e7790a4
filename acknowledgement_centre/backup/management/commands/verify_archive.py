from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from acknowledgement_centre.backup.archive_file import verify_folder
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.management.verifying import VerifyingCommand
from acknowledgement_centre.evidence.wire.seal import EvidenceError


class Command(VerifyingCommand):
    help = "Verifies a folder that `archive` wrote. It needs no database."
    subject = "archive"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)
        super().add_arguments(parser)

    def handle(self, *args: Any, folder: Path, public_key: list[Path], **options: Any) -> None:
        try:
            last = verify_folder(folder, keys.trusted(public_key))
        except EvidenceError as error:
            raise CommandError(f"Not verified. {error}") from None
        if not last:
            raise CommandError(f"Not verified. {folder} holds no archive.")
        self.stdout.write(
            f"Intact: {last.total:,} message(s) under {last.number:,} seal(s).\n"
            f"The last seal was made at {last.sealed_at}."
        )
