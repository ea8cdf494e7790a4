from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from acknowledgement_centre.launcher import centre


class Command(BaseCommand):
    help = "Starts everything, in the foreground. Ctrl-C stops everything."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="add simulated radios, on data of their own"
        )

    def handle(self, *args: Any, demo: bool, **options: Any) -> None:
        centre.run(demo)
