from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from ac_core.times import TimeField
from numbering.history import Conflict
from sectors.plan import publishing
from sectors.plan.drafting.review import Review, grouped
from tabular.importing.command import actor

_SHOWN = 20  # findings of one kind


class Command(BaseCommand):
    help = "Checks the draft and publishes it. Does nothing if it is the plan in force."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--reason", default="", metavar="TEXT", help="why the warnings without one are accepted"
        )
        parser.add_argument("--at", metavar="TIME", help="from when, in ISO 8601; by default now")
        parser.add_argument("--note", default="", metavar="TEXT", help="what this plan changes")

    def handle(self, *args: Any, reason: str, at: str | None, note: str, **options: Any) -> None:
        try:
            done = publishing.publish(actor(), at=_time(at), note=note, reason=reason)
        except publishing.Blocked as blocked:
            self._print(blocked.review, options["verbosity"])
            hint = "" if blocked.review.errors else " Give one with --reason TEXT."
            raise CommandError(f"{blocked}{hint}") from None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        except Conflict as conflict:
            raise CommandError(str(conflict)) from None
        self._print(done.review, options["verbosity"])
        self.stdout.write(str(done))

    def _print(self, review: Review, verbosity: int) -> None:
        for group in grouped(review.findings):
            shown = group.findings if verbosity > 1 else group.findings[:_SHOWN]
            self.stdout.write(f"{group.severity}: {group.title} ({len(group.findings):,})")
            for finding in shown:
                reason = f" Accepted: {finding['reason']['text']}" if finding["reason"] else ""
                line = f"  {finding['message']}{reason}"
                self.stdout.write("".join(c if c.isprintable() else " " for c in line))
            if more := len(group.findings) - len(shown):
                self.stdout.write(f"  and {more:,} more, which --verbosity 2 lists")


def _time(text: str | None) -> datetime | None:
    try:
        return None if text is None else TimeField(input_formats=[]).clean(text)
    except ValidationError:
        raise CommandError(
            f"--at: {text!r:.40} is not one clear time. Write it as 2027-03-01T02:00+01:00."
        ) from None
