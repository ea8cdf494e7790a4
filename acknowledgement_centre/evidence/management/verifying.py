from argparse import ArgumentParser
from pathlib import Path

from django.core.management.base import BaseCommand


class VerifyingCommand(BaseCommand):
    """Verifies evidence that has left the centre, so it trusts only the keys that it is given."""

    subject: str
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--public-key",
            type=Path,
            action="append",
            required=True,
            metavar="FILE",
            help=f"the centre's public keys, obtained apart from the {self.subject}",
        )
