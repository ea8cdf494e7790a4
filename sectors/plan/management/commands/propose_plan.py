from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from numbering.history import Conflict
from sectors.plan.drafting import proposing
from sectors.plan.drafting.review import grouped
from tabular.importing.command import actor

_SHOWN = 5  # findings of one kind


class Command(BaseCommand):
    help = "Proposes areas for group 299, which act at once, and sectors for the draft."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="show, and write nothing")

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        try:
            done = proposing.preview() if dry_run else proposing.accept(actor())
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        except Conflict as conflict:
            raise CommandError(str(conflict)) from None
        lines = [f"Note: {note}" for note in (*done.notes, *done.merges)]
        for group in grouped(done.findings):
            shown = group.findings if options["verbosity"] > 1 else group.findings[:_SHOWN]
            lines.append(f"{group.severity}: {group.title} ({len(group.findings):,})")
            lines += (f"  {finding['message']}" for finding in shown)
            if more := len(group.findings) - len(shown):
                lines.append(f"  and {more:,} more, which --verbosity 2 lists")
        for line in (*lines, done.summary):
            self.stdout.write("".join(c if c.isprintable() else " " for c in line))
