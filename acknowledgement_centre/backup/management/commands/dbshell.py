import os
import shutil
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from acknowledgement_centre.backup import programs
from acknowledgement_centre.launcher.embedded.postgres import binaries


class Command(BaseCommand):
    help = "Opens psql on the centre's database, embedded or not."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--database", choices=["default"], help="there is only one")
        parser.add_argument("parameters", nargs="*", help="for psql, after --")

    def handle(self, *args: Any, parameters: list[str], **options: Any) -> None:
        connection.ensure_connection()
        target, secret = programs.connection_arguments()
        # The shipped psql matches the embedded server, but knows no TLS.
        installed = shutil.which("psql") if connection.connection.info.hostaddr else None
        psql = installed or str(binaries() / "psql")
        connection.close()
        try:
            os.execve(psql, [psql, target, *parameters], os.environ | secret)
        except OSError as error:
            raise CommandError(f"Cannot run {psql}: {error.strerror}.") from None
