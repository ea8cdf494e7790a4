from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from acknowledgement_centre.evidence.chain import state
from acknowledgement_centre.evidence.records.state import exported_with
from acknowledgement_centre.evidence.wire.seal import EvidenceError


class Command(BaseCommand):
    help = "Seals what is pending and gives the latest seal, to be kept on another machine."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="standard output if left out")

    def handle(self, *args: Any, file: Path | None, **options: Any) -> None:
        try:
            seal = state.seal_to_export()
            text = exported_with(seal)
            if file:
                file.write_text(f"{text}\n")
        except EvidenceError as error:
            raise CommandError(str(error)) from None
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from None
        self.stdout.write(f"{seal.statement.name} is in {file}." if file else text)
