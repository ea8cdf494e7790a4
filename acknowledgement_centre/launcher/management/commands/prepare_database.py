from typing import Any

from django.core.management.base import BaseCommand

from acknowledgement_centre import environment
from acknowledgement_centre.launcher import centre, database, node


class Command(BaseCommand):
    help = "Checks the settings and migrates the database, for nodes that run without `up`."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        node.require("REDIS_URL", "AC_SECRET_KEY", "AC_SEAL_KEY_FILE")
        centre.check_settings()
        node.check_keys()
        database.prepare(environment.text("DATABASE_URL"), environment.flag("AC_DEMO"))
        self.stdout.write("The database is ready.")
