import signal
import threading
from typing import Any

from django.core.management.base import BaseCommand

from ac_core.processes import failover, memory, priority, watchdog
from acknowledgement_centre.calls.interpreter import loop

SILENCE = 30  # seconds, after which the database frees the writer's lock for another node


class Command(BaseCommand):
    help = "Turns stored messages into confirmations and calls, until it is stopped."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        failover.limit_silence(SILENCE)
        watchdog.end_if_frozen(SILENCE)  # that limit does not count in the middle of a COPY
        stop = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            # Not `set` itself: a handler may interrupt `wait` while that holds the event's lock.
            signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
        priority.go_second()  # a dispatcher waits for the call; sealing and alarms can catch up
        # A batch makes many objects and no cycles, so frequent collections would only cost time.
        memory.settle(collect_every=200_000)
        loop.run(stop)
