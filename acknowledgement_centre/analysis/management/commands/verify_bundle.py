from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from acknowledgement_centre.evidence import bundle
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.management.verifying import VerifyingCommand


class Command(VerifyingCommand):
    help = "Verifies an evidence bundle. It needs no database."
    subject = "bundle"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        super().add_arguments(parser)

    def handle(self, *args: Any, file: Path, public_key: list[Path], **options: Any) -> None:
        try:
            with file.open("rb") as opened:
                verified = bundle.verify(opened, keys.trusted(public_key))
        except bundle.EvidenceError as error:
            raise CommandError(f"Not verified. {error}") from None
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        self.stdout.write(
            f"Intact: {verified.messages:,} message(s) under {verified.seals:,} seal(s), "
            f"and {len(verified.attachments):,} attachment(s).\n"
            f"Made at {verified.created_at} with the key {verified.key}."
        )
