from typing import Any

from django.core.management.base import BaseCommand

from acknowledgement_centre.calls.interpreter.batches import BATCH, rebuild
from acknowledgement_centre.calls.models import Call, Confirmation, Unreadable


class Command(BaseCommand):
    help = "Derives all confirmations and calls again from the stored messages."

    def handle(self, *args: Any, **options: Any) -> None:
        messages = rebuild(self._progress)
        self.stdout.write(
            f"Rebuilt from the stored messages. Messages: {messages:,};"
            f" confirmations: {Confirmation.objects.count():,}; calls: {Call.objects.count():,};"
            f" unreadable: {Unreadable.objects.count():,}."
        )

    def _progress(self, done: int) -> None:
        if done % (10 * BATCH) == 0:
            self.stdout.write(f"{done:,} messages read")
