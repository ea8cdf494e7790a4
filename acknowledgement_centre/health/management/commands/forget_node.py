from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from acknowledgement_centre.health.models import Heartbeat


class Command(BaseCommand):
    help = "Takes a retired node off the status page. It returns with its next heartbeat."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        if not Heartbeat.objects.filter(node=name).delete()[0]:
            known = sorted(set(Heartbeat.objects.values_list("node", flat=True)))
            raise CommandError(f"There is no node {name}. Known: {', '.join(known) or 'none'}.")
        self.stdout.write(f"Forgot {name}.")
