import signal
import threading
from typing import Any

from django.core.management.base import BaseCommand

from acknowledgement_centre.calls.interpreter import loop


class Command(BaseCommand):
    help = "Turns stored messages into confirmations and calls, until it is stopped."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        stop = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            # Not `set` itself: a handler may interrupt `wait` while that holds the event's lock.
            signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
        loop.run(stop)
