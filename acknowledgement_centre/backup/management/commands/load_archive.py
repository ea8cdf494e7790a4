from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from acknowledgement_centre.backup.loading import load
from acknowledgement_centre.evidence.wire.seal import EvidenceError


class Command(BaseCommand):
    help = "Loads the messages that `archive --remove` took out of this centre back into it."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        try:
            count = load(folder)
        except EvidenceError as error:
            raise CommandError(f"{error} Nothing was loaded.") from None
        self.stdout.write(
            f"Loaded and verified {count:,} message(s). Their calls appear as the interpreter "
            "reads them, and `archive --remove` takes them out again."
            if count
            else "No message of this centre is removed, so there was nothing to load."
        )
