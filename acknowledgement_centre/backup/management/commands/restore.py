from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DataError, IntegrityError, InternalError, NotSupportedError, ProgrammingError

from acknowledgement_centre.backup.restore import restore
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.launcher.embedded.postgres import binaries

_REFUSED = (DataError, IntegrityError, InternalError, NotSupportedError, ProgrammingError)


class Command(BaseCommand):
    help = "Restores a backup into an empty centre, migrates it and verifies its evidence."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--public-key",
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help="trust these keys, and not those in the backup",
        )
        parser.add_argument(
            "--programs", type=Path, metavar="FOLDER", help="use the pg_restore in this folder"
        )

    def handle(self, *args: Any, file: Path, programs: Path | None, **options: Any) -> None:
        try:
            done = restore(file, programs or binaries(), options["public_key"])
        except EvidenceError as error:
            raise CommandError(f"{error} Nothing was restored.") from None
        except _REFUSED as error:
            reason = str(error).partition("\n")[0]
            raise CommandError(f"The database refused: {reason}. Nothing was restored.") from None
        say = self.stdout.write
        say(f"Restored {done.manifest.messages:,} message(s), as of {done.manifest.created_at}.")
        if done.migrations:
            say(f"Applied {done.migrations} migration(s).")
        if last := done.verified.last:
            say(f"Intact: {last.total:,} message(s) under {last.number:,} seal(s).")
        if gone := done.verified.removed:
            say(f"Of these, {gone.total:,} are in an archive, and only their seals were checked.")
        say(f"Not sealed when the backup was made: {done.verified.unsealed:,} message(s).")
        for note in done.notes:
            say(note)
        say("Logins and tokens are now those of the backup.")
