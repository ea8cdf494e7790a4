from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from numbering.history import Conflict
from sectors.plan.files import editions
from sectors.plan.files.kinds import IMPORTERS
from tabular.importing.command import actor


class Command(BaseCommand):
    help = "Undoes the latest import of cells, tracks, sectors or balises."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(IMPORTERS))

    def handle(self, *args: Any, kind: str, **options: Any) -> None:
        try:
            self.stdout.write(editions.undo(kind, actor()))
        except Conflict as conflict:
            raise CommandError(str(conflict)) from None
