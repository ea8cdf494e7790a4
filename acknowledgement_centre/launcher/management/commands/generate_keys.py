from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.launcher import node


class Command(BaseCommand):
    help = "Writes the secret key and the seal keys that the nodes of one centre share."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="keys that are already in it are kept")

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        try:
            files = node.generate_keys(folder)
        except EvidenceError as error:
            raise CommandError(error) from None
        except OSError as error:
            raise CommandError(f"Cannot use {folder}: {error.strerror}.") from None
        for path, new in files.items():
            self.stdout.write(f"{'Wrote' if new else 'Kept'} {path}")
