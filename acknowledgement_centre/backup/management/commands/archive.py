from argparse import ArgumentParser
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from acknowledgement_centre.backup.archiving import archive
from acknowledgement_centre.backup.removal import remove
from acknowledgement_centre.evidence.wire.seal import EvidenceError


class Command(BaseCommand):
    help = "Copies whole sealed periods to a folder that verifies without the centre."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument(
            "--before", required=True, metavar="DATE", help="what was sealed before this day"
        )
        parser.add_argument(
            "--remove", action="store_true", help="then take it out of the database"
        )

    def handle(self, *args: Any, folder: Path, before: str, **options: Any) -> None:
        try:
            day = date.fromisoformat(before)
        except ValueError:
            raise CommandError(f"--before takes a day like 2025-01-31, not {before!r}.") from None
        moment = timezone.make_aware(datetime.combine(day, time()))
        try:
            done = archive(moment, folder)
        except EvidenceError as error:
            raise CommandError(f"{error} Nothing was archived.") from None
        say = self.stdout.write
        if done.path:
            say(f"Wrote and verified {done.path}: {done.messages:,} message(s).")
        else:
            say("Nothing new to archive.")
        if incident := done.held_by:
            say(f"Later seals wait for the open incident {incident.pk}, {incident.title!r}.")
        if options["remove"]:
            self._remove(moment, folder)
        else:
            say("Nothing was removed from the database; --remove does that.")

    def _remove(self, before: datetime, folder: Path) -> None:
        try:
            done = remove(before, folder)
        except EvidenceError as error:
            raise CommandError(f"{error} Nothing was removed.") from None
        self.stdout.write(f"Removed {done.messages:,} message(s) from the database.")
        if done.seals_kept:
            self.stdout.write(
                f"The messages of {done.seals_kept:,} seal(s) stay: one of their calls goes on in "
                "later messages, they await the interpreter, or they were loaded with later ones."
            )
