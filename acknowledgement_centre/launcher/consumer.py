"""The worker's connection to Redis, which notices when Redis is gone."""

import sys
from typing import Any

from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

_PING_EVERY = 2  # seconds
_LONGEST_PAUSE = 3  # seconds between the worker's attempts to connect


class WatchfulConsumer(Consumer):
    def register_with_event_loop(self, hub: Any) -> None:
        """A dead Redis looks like an empty queue, so we ask. A timeout makes Celery reconnect."""
        super().register_with_event_loop(hub)
        hub.call_repeatedly(_PING_EVERY, self._ping)

    def _ping(self) -> None:
        # Not the channel's own client, which is waiting for a task.
        with self.task_consumer.channel.conn_or_acquire() as client:
            client.ping()

    def ensure_connected(self, conn: Any) -> Any:
        """Celery's own tries less and less often, in the end twice a minute."""
        return conn.ensure_connection(
            max_retries=sys.maxsize,
            interval_start=1,
            interval_max=_LONGEST_PAUSE,
            callback=maybe_shutdown,
        )
