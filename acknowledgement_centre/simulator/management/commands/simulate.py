import asyncio
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management.base import BaseCommand, CommandError, CommandParser

from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.simulator.demo import Demo, Unanswered

MOST_CALLS = 100_000  # their age must fit T_REL
_LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class Command(BaseCommand):
    help = "Sends the confirmations of simulated emergency calls to this centre, by SIP."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--calls", type=int, metavar="N", help="report N past calls and exit (default: run on)"
        )
        parser.add_argument("--seed", type=int, metavar="S", help="make the same calls every time")
        parser.add_argument(
            "--allow-real",
            action="store_true",
            help="send to a centre that is not a demo, where they stay for ever as evidence",
        )

    def handle(self, *, calls: int | None, seed: int | None, allow_real: bool, **_: Any) -> None:
        if calls is not None and not 1 <= calls <= MOST_CALLS:
            raise CommandError(f"--calls must be from 1 to {MOST_CALLS:,}; got {calls}.")
        if not (settings.AC_DEMO or allow_real):
            raise CommandError(
                f"No demo runs on {settings.AC_DATA_DIR}, and a confirmation can never be deleted. "
                "Nothing was sent. Set AC_DATA_DIR to a demo's folder, or pass --allow-real."
            )
        host, port = settings.AC_SIP_ADDRESS
        try:
            demo = Demo((_LOOPBACK_FOR.get(host, host), port), erec_layout(), seed, self._say)
            with suppress(KeyboardInterrupt):
                asyncio.run(demo.past(calls) if calls else demo.forever())
        except ImproperlyConfigured as error:
            raise CommandError(error) from None
        except Unanswered as error:
            raise CommandError(
                f"{error} on {host}:{port}. Check that the centre and its database are running."
            ) from None

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
